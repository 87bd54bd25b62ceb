//! Plans the search for a binding, as a database plans a join.
//!
//! A guard is cut into clauses at its outermost `||`, and each clause into conjuncts. These only ever rule bindings
//! out: whatever they leave is put to the guard as it was written. A conjunct that fails to evaluate rules nothing
//! out, because in its proper order it might not have been reached.

use crate::net::{Expression, PlaceId, Source, Split, Transition};

/// One way for a guard to hold.
pub struct Clause {
    /// The conjuncts that mention no token.
    pub gates: Vec<Expression>,
    pub operands: Vec<Operand>,
    /// The counts that are related to tokens, so that a change voids what is known about those.
    pub counted: Vec<PlaceId>,
    /// For each operand, how to find partners for a given token of it.
    pub around: Vec<Vec<Step>>,
    /// How to search with no token given.
    pub afresh: Vec<Step>,
}

/// An input whose token the clause mentions.
pub struct Operand {
    pub input: usize,
    pub place: PlaceId,
    /// The conjuncts that mention nothing else.
    pub filters: Vec<Expression>,
    pub keys: Vec<Key>,
}

/// What an operand's tokens are indexed by.
#[derive(PartialEq)]
pub struct Key {
    pub expression: Expression,
    /// It is compared by an equation, not by an inequality.
    pub is_equated: bool,
}

/// Binds one more operand.
pub struct Step {
    pub operand: usize,
    pub probe: Option<Probe>,
    /// The conjuncts that can be evaluated now and could not before.
    pub checks: Vec<Expression>,
}

/// Comparisons of one of an operand's keys with values that are known already, equations first.
pub struct Probe {
    pub key: usize,
    pub bounds: Vec<(Split, Expression)>,
}

pub fn plan(transition: &Transition) -> Vec<Clause> {
    let clauses = transition.guard.iter().flat_map(|guard| cut(guard.clone(), Split::Or));
    clauses.map(|clause| Clause::new(clause, transition)).collect()
}

fn cut(expression: Expression, at: Split) -> Vec<Expression> {
    let (mut parts, mut rest) = (Vec::new(), vec![expression]);
    while let Some(part) = rest.pop() {
        match part.split() {
            Some((left, operator, right)) if operator == at => rest.extend([right, left]),
            _ => parts.push(part),
        }
    }
    parts
}

impl Clause {
    fn new(clause: Expression, transition: &Transition) -> Self {
        let source = |input: usize| transition.inputs[input].source;
        let operand = |&input: &usize| match source(input)? {
            Source::Count(_) => None,
            Source::Take(place) | Source::Read(place) => Some(Operand { input, place, filters: vec![], keys: vec![] }),
        };
        let mut operands: Vec<_> = clause.reads().iter().filter_map(operand).collect();
        let (mut gates, mut relations) = (Vec::new(), Vec::new());
        for conjunct in cut(clause, Split::And) {
            match operands.iter_mut().find(|operand| conjunct.reads().contains(&operand.input)) {
                None => gates.push(conjunct),
                Some(operand) if conjunct.reads().len() == 1 => operand.filters.push(conjunct),
                Some(_) => relations.push(conjunct),
            }
        }
        let related = relations.iter().flat_map(Expression::reads).filter_map(|&input| source(input));
        let counted = related.filter(|source| matches!(source, Source::Count(_))).map(Source::place).collect();
        let around = (0..operands.len()).map(|given| steps(&mut operands, &relations, Some(given))).collect();
        let afresh = steps(&mut operands, &relations, None);
        Self { gates, operands, counted, around, afresh }
    }
}

/// Orders the operands other than `given`, with those first that an index can find, and those last that
/// are related to nothing: any of their tokens will do.
fn steps(operands: &mut [Operand], relations: &[Expression], given: Option<usize>) -> Vec<Step> {
    let mut open: Vec<_> = (0..operands.len()).filter(|&operand| Some(operand) != given).collect();
    let mut steps = Vec::new();
    loop {
        let unbound: Vec<_> = open.iter().map(|&operand| operands[operand].input).collect();
        let options = unbound.iter().map(|&input| comparisons(relations, input, &unbound)).enumerate();
        let best = options.min_by_key(|(position, found)| match found.first() {
            Some((_, Split::Eq, _)) => 0,
            Some(_) => 1,
            None if relations.iter().any(|relation| relation.reads().contains(&unbound[*position])) => 2,
            None => 3,
        });
        let Some((position, found)) = best else { return steps };
        let operand = open.remove(position);
        let Operand { input, keys, .. } = &mut operands[operand];
        let probe = found.first().map(|(expression, operator, _)| {
            let key = Key { expression: expression.clone(), is_equated: *operator == Split::Eq };
            let bounds = found.iter().filter(|other| other.0 == *expression).map(|other| (other.1, other.2.clone()));
            let position = keys.iter().position(|known| *known == key).unwrap_or_else(|| {
                keys.push(key);
                keys.len() - 1
            });
            Probe { key: position, bounds: bounds.collect() }
        });
        // After the last step comes the whole guard anyway.
        let is_due = |relation: &&Expression| {
            !open.is_empty() && relation.reads().iter().filter(|read| unbound.contains(read)).eq([&*input])
        };
        steps.push(Step { operand, probe, checks: relations.iter().filter(is_due).cloned().collect() });
    }
}

/// The relations that read `f(input) OPERATOR g(what is bound)`, equations first.
fn comparisons(relations: &[Expression], input: usize, unbound: &[usize]) -> Vec<(Expression, Split, Expression)> {
    let both_ways = relations.iter().filter_map(|relation| {
        let (left, operator, right) = relation.split()?;
        let mirrored = match operator {
            Split::Eq => Split::Eq,
            Split::Lt => Split::Gt,
            Split::Le => Split::Ge,
            Split::Gt => Split::Lt,
            Split::Ge => Split::Le,
            Split::And | Split::Or => return None,
        };
        Some([(left.clone(), operator, right.clone()), (right, mirrored, left)])
    });
    let is_bound = |side: &Expression| side.reads().iter().all(|read| !unbound.contains(read));
    let mut found: Vec<_> =
        both_ways.flatten().filter(|(key, _, side)| key.reads() == [input] && is_bound(side)).collect();
    found.sort_by_key(|&(_, operator, _)| operator != Split::Eq);
    found
}
