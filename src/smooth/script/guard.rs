//! Rewrites a script so that arithmetic which Singular would silently get wrong is an error.
//!
//! Only expressions are parsed, with Singular's precedences; all else passes through. The procedures that the
//! rewritten script calls are in `smooth_load_script.lib`.

use super::arithmetic::{self, Fault, Sort};
use super::edits::{Edits, Wrap};
use super::lexer::{Kind, Lexed, too_deep};
use super::names::{Class, Names};
use crate::smooth::limits::{MAX_DEGREE, MAX_NESTING};
use crate::smooth::refusal::{Refusal, excerpt};

/// Singular takes quadratic time over a list of generators, so a long one is cut into ideals of this many.
const GROUP: usize = 512;
/// A check of a partial sum goes round those before it, and Singular's parser has a small stack. So in a longer sum
/// of terms whose types are all unknown, the terms and the whole are checked, but not each partial sum.
const CHECKED_SUMMANDS: usize = 16;

/// An expression that is checked at run time.
#[derive(Clone, Debug)]
pub struct Site {
    pub line: u32,
    pub expression: String,
}

/// What a pass over a script found.
#[derive(Default)]
pub struct Guarded {
    pub edits: Edits,
    /// Numbered from `first_site` on.
    pub sites: Vec<Site>,
    /// `singflowJoin` is called.
    pub joins: bool,
    /// The first spelling that Singular reads otherwise than a paper would.
    pub doubt: Option<Refusal>,
}

pub fn guard(script: &Lexed, names: &Names, first_site: usize) -> Result<Guarded, Refusal> {
    let mut parser = Parser { script, names, first_site, next: 0, depth: 0, found: Guarded::default() };
    parser.sequence(Context::default())?;
    Ok(parser.found)
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// An integer is evidently wanted, so that `n/2` may round.
    integer: bool,
    /// The commas here separate the generators of an ideal.
    generators: bool,
}

#[derive(Clone, Copy)]
struct Operand {
    first: usize,
    end: usize,
    sort: Sort,
    /// It may be an integer of more than 32 bits.
    wide: bool,
}

struct Parser<'a> {
    script: &'a Lexed,
    names: &'a Names,
    first_site: usize,
    next: usize,
    depth: usize,
    found: Guarded,
}

fn precedence(operator: &str) -> Option<u8> {
    match operator {
        "+" | "-" | ":" => Some(1),
        "*" | "/" | "%" | "div" | "mod" => Some(2),
        "^" | "**" => Some(3),
        _ => None,
    }
}

impl Parser<'_> {
    /// Everything up to a closing bracket or the end. If that is a single expression, it is returned unchecked.
    fn sequence(&mut self, outer: Context) -> Result<Option<Operand>, Refusal> {
        let (script, first) = (self.script, self.next);
        let mut context = outer;
        let mut generators = Vec::new();
        loop {
            let word = script.word(self.next);
            if script.begins_statement(self.next) {
                let int = matches!(word, "int" | "intvec" | "for" | "if" | "while")
                    || self.names.class(word) == Some(Class::Int);
                context = Context { integer: int, generators: word == "ideal" };
            }
            match word {
                "" | ")" | "]" | "}" => break,
                ";" | "=" => _ = self.group(std::mem::take(&mut generators), word == ";"),
                _ if self.begins_operand() => {
                    let operand = self.expression(1, context)?;
                    if operand.first == first && script.word(self.next) == ")" {
                        return Ok(Some(operand));
                    }
                    self.finish(operand)?;
                    if context.generators {
                        generators.push((operand.first, operand.end));
                    }
                    continue;
                }
                _ => {}
            }
            self.next += 1;
        }
        if self.group(generators, true) && script.word(self.next) == ")" {
            self.found.edits.replace(first - 2, "singflowJoin");
            self.found.joins = true;
        }
        Ok(None)
    }

    fn group(&mut self, generators: Vec<(usize, usize)>, complete: bool) -> bool {
        let listed = |pair: &[(usize, usize)]| pair[0].1 + 1 == pair[1].0 && self.script.word(pair[0].1) == ",";
        let long = complete && generators.len() > GROUP && generators.windows(2).all(listed);
        if long {
            for group in generators.chunks(GROUP) {
                self.found.edits.wrap(group[0].0, group[group.len() - 1].1, "ideal(", ")");
            }
        }
        long
    }

    fn begins_operand(&self) -> bool {
        match self.script.kind(self.next) {
            Some(Kind::Symbol) => matches!(self.script.word(self.next), "(" | "[" | "{" | "-" | "!" | "`"),
            Some(_) => !matches!(self.script.word(self.next), "and" | "or" | "div" | "mod" | "else"),
            None => false,
        }
    }

    fn expression(&mut self, lowest: u8, context: Context) -> Result<Operand, Refusal> {
        let mut left = self.signed(context)?;
        let (mut operations, mut product) = (0, None);
        while let Some(level) = precedence(self.script.word(self.next)).filter(|level| *level >= lowest) {
            if self.script.word(left.first) == "{" {
                break;
            }
            self.next += 1;
            if !self.begins_operand() {
                break;
            }
            let right = self.expression(level + 1, context)?;
            operations += 1;
            left.wide &= level > 1 || operations <= CHECKED_SUMMANDS || [left.sort, right.sort] != [Sort::Unknown; 2];
            (left, product) = match product {
                Some(call) if self.script.word(left.end) == "*" && right.sort != Sort::Several => {
                    (self.further_factor(call, left, right)?, product)
                }
                _ => self.operation(left, right, context)?,
            };
        }
        Ok(left)
    }

    /// Also gives the call that checks it, if it is a product.
    fn operation(
        &mut self,
        left: Operand,
        right: Operand,
        context: Context,
    ) -> Result<(Operand, Option<Wrap>), Refusal> {
        let operator = self.script.word(left.end);
        let mut result = Operand { end: right.end, ..left };
        let (sort, check) = arithmetic::combine(left.sort, operator, right.sort, context.integer)
            .map_err(|fault| self.refuse(result, fault))?;
        self.doubt(left, operator, right);
        if !(sort.is_int() && matches!(operator, "+" | "-" | "*")) {
            self.narrow(left)?;
            self.narrow(right)?;
        }
        let call = check.map(|procedure| {
            self.found.edits.replace(left.end, ",");
            self.check(result, procedure)
        });
        (result.sort, result.wide) = (sort, matches!(sort, Sort::Int | Sort::Unknown));
        Ok((result, call.filter(|_| operator == "*")))
    }

    /// One call takes all the factors, since nested calls would fill the stack of Singular's parser.
    fn further_factor(&mut self, call: Wrap, product: Operand, factor: Operand) -> Result<Operand, Refusal> {
        self.narrow(factor)?;
        self.found.edits.replace(product.end, ",");
        self.found.edits.extend(call, factor.end);
        Ok(Operand { end: factor.end, ..product })
    }

    fn doubt(&mut self, left: Operand, operator: &str, right: Operand) {
        let word =
            |operand: Operand| if operand.end == operand.first + 1 { self.script.word(operand.first) } else { "" };
        let compound = |word: &str| {
            let factors =
                word.chars().filter(|c| !c.is_ascii_digit()).count() + usize::from(word.starts_with(char::is_numeric));
            factors > 1 && !word.starts_with("1/") && self.names.class(word).is_none() && self.names.is_term(word)
        };
        let (base, divisor) = (word(left), word(right));
        let reading = match operator {
            "^" | "**" if compound(base) => format!("({base})^{}", self.script.span(right.first, right.end)),
            "/" if self.script.kind(right.first) == Some(Kind::Term) && divisor.contains('/') => {
                format!("{}/({divisor})", self.script.span(left.first, left.end))
            }
            _ => return,
        };
        let cause =
            format!("Singular reads `{}` as {}", excerpt(self.script.span(left.first, right.end)), excerpt(&reading));
        self.found.doubt.get_or_insert(Refusal::at(self.script.tokens[left.first].line, cause));
    }

    fn signed(&mut self, context: Context) -> Result<Operand, Refusal> {
        let first = self.next;
        self.depth += 1;
        if self.depth > MAX_NESTING + 1 {
            return Err(too_deep(self.script.tokens[first].line));
        }
        let sign = self.script.word(first);
        let operand = if matches!(sign, "-" | "!" | "not") {
            self.next += 1;
            let operand = match self.begins_operand() {
                true => self.expression(3, context)?,
                false => Operand { first, end: self.next, sort: Sort::Several, wide: false },
            };
            let sort = match operand.sort {
                Sort::Constant(value) if sign == "-" => value.checked_neg().map_or(Sort::Int, Sort::Constant),
                sort if sign == "-" || sort == Sort::Several => sort,
                _ => Sort::Int,
            };
            Operand { first, sort, ..operand }
        } else {
            let primary = self.primary(context)?;
            self.suffixes(primary, context)?
        };
        self.depth -= 1;
        Ok(operand)
    }

    fn primary(&mut self, context: Context) -> Result<Operand, Refusal> {
        let first = self.next;
        let word = self.script.word(first);
        let mut operand = Operand { first, end: first + 1, sort: Sort::Exact, wide: false };
        self.next += 1;
        match self.script.tokens[first].kind {
            Kind::Integer => {
                operand.sort = word.parse::<i32>().map_or(Sort::Poly(0), |value| Sort::Constant(value.into()))
            }
            Kind::Term | Kind::Name => operand.sort = self.sort_of_word(operand)?,
            Kind::String => {}
            Kind::Symbol if word == "`" => {
                if self.begins_operand() {
                    self.expression(1, context)?;
                }
                self.next += usize::from(self.script.word(self.next) == "`");
                operand = Operand { end: self.next, sort: Sort::Unknown, ..operand };
            }
            Kind::Symbol => {
                let inner = self.brackets(Context { generators: false, ..context })?;
                operand = match inner {
                    Some(inner) => Operand { first, end: self.next, ..inner },
                    None if word == "(" && self.lists(first) => {
                        Operand { end: self.next, sort: Sort::Several, ..operand }
                    }
                    None => Operand { end: self.next, sort: Sort::Unknown, ..operand },
                };
            }
        }
        Ok(operand)
    }

    fn brackets(&mut self, context: Context) -> Result<Option<Operand>, Refusal> {
        let inner = self.sequence(context)?;
        self.next += 1;
        Ok(inner)
    }

    /// Whether the brackets that open at `opener` hold a comma or a range.
    fn lists(&self, opener: usize) -> bool {
        self.holds(opener, ",") || self.holds(opener, "..")
    }

    fn holds(&self, opener: usize, symbol: &str) -> bool {
        super::names::statement(self.script, opener + 1)
            .any(|(index, depth)| depth == 0 && self.script.word(index) == symbol)
    }

    fn sort_of_word(&self, operand: Operand) -> Result<Sort, Refusal> {
        let word = self.script.word(operand.first);
        let term = self.script.kind(operand.first) == Some(Kind::Term);
        Ok(match self.names.class(word) {
            Some(Class::Variable) => Sort::Poly(1),
            Some(Class::Int) => Sort::Int,
            Some(Class::Exact) => Sort::Exact,
            Some(Class::Unknown) => Sort::Unknown,
            None if self.script.word(operand.end) == "(" => match word {
                "var" | "par" => Sort::Poly(1),
                "number" | "bigint" | "poly" | "ideal" | "matrix" | "string" => Sort::Exact,
                "nvars" | "npars" | "size" | "ncols" | "nrows" => Sort::Int,
                _ => Sort::Unknown,
            },
            None if word.contains(['_', '.']) || self.script.word(operand.end) == "=" => Sort::Unknown,
            None => match arithmetic::short_degree(word) {
                degree if degree > MAX_DEGREE => return Err(self.refuse(operand, Fault::Exponent)),
                degree if term || self.names.is_term(word) => Sort::Poly(degree),
                _ => Sort::Unknown,
            },
        })
    }

    /// Arguments, indices, members and steps.
    fn suffixes(&mut self, mut operand: Operand, context: Context) -> Result<Operand, Refusal> {
        let script = self.script;
        let head = script.word(operand.first);
        if head == "{" {
            return Ok(operand);
        }
        loop {
            let opener = self.next;
            match script.word(opener) {
                bracket @ ("(" | "[") => {
                    self.next += 1;
                    let header = matches!(head, "for" | "if" | "while");
                    let indexed = bracket == "[" || self.names.class(head) == Some(Class::Variable);
                    let inner = Context {
                        integer: context.integer && header || indexed,
                        generators: head == "ideal" && opener == operand.first + 1,
                    };
                    match self.brackets(inner)? {
                        Some(argument) => self.finish(argument)?,
                        None if self.holds(opener, "..") && (indexed || self.names.class(head).is_some()) => {
                            operand.sort = Sort::Several
                        }
                        None => {}
                    }
                    operand.wide = false;
                    if head == "int" {
                        self.found.edits.replace(operand.first, "singflowInt");
                        let site = self.site(Operand { end: self.next, ..operand });
                        self.found.edits.replace(self.next - 1, format!(",{site})"));
                        operand.end = self.next;
                        return Ok(operand);
                    }
                }
                "." | "::" if script.kind(opener + 1) == Some(Kind::Name) || script.word(opener + 1) == "`" => {
                    self.next += 1;
                    self.primary(context)?;
                    operand.sort = Sort::Unknown;
                }
                step @ ("++" | "--")
                    if operand.sort == Sort::Int && opener == operand.first + 1 && script.word(opener + 1) == ";" =>
                {
                    self.next += 1;
                    let site = self.site(Operand { end: self.next, ..operand });
                    self.found.edits.replace(opener, format!("=singflowNarrow({head}{}1,{site})", &step[1..]));
                }
                _ => break,
            }
            if operand.sort.is_int() && script.word(opener) == "[" {
                operand.sort = Sort::Unknown;
            }
            operand.end = self.next;
        }
        Ok(operand)
    }

    /// Checks a whole expression.
    fn finish(&mut self, operand: Operand) -> Result<(), Refusal> {
        if operand.wide || matches!(operand.sort, Sort::Constant(_)) { self.narrow(operand) } else { Ok(()) }
    }

    /// Makes sure that `operand` is no integer of more than 32 bits.
    fn narrow(&mut self, operand: Operand) -> Result<(), Refusal> {
        // A library's procedure may have computed one.
        let called = operand.sort == Sort::Unknown && self.script.word(operand.end - 1) == ")";
        match operand.sort {
            Sort::Constant(value) if i32::try_from(value).is_err() => return Err(self.refuse(operand, Fault::Overflow)),
            _ if operand.wide
                || called && self.script.kind(operand.first) == Some(Kind::Name) && self.is_call(operand) =>
            {
                self.check(operand, "singflowNarrow(");
            }
            _ => {}
        }
        Ok(())
    }

    fn is_call(&self, operand: Operand) -> bool {
        self.script.word(operand.first + 1) == "("
            && !matches!(self.script.word(operand.first), "if" | "while" | "return")
    }

    fn check(&mut self, operand: Operand, procedure: &'static str) -> Wrap {
        let site = self.site(operand);
        self.found.edits.wrap(operand.first, operand.end, procedure, format!(",{site})"))
    }

    fn site(&mut self, operand: Operand) -> usize {
        let expression = excerpt(self.script.span(operand.first, operand.end));
        self.found.sites.push(Site { line: self.script.tokens[operand.first].line, expression });
        self.first_site + self.found.sites.len() - 1
    }

    fn refuse(&self, operand: Operand, fault: Fault) -> Refusal {
        let expression = excerpt(self.script.span(operand.first, operand.end));
        Refusal::at(self.script.tokens[operand.first].line, fault.explain(Some(&expression)))
    }
}
