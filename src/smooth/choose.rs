//! Picks the ideal, the ambient and the open set among what an input defines.

use super::Question;
use super::refusal::{Refusal, excerpt};
use super::script;

/// A ring of the input, and what is defined in it.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    pub name: String,
    /// It is the basering when the input ends.
    pub current: bool,
    /// Parameters too. Indices may be left out.
    pub variables: Vec<String>,
    pub objects: Vec<Object>,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub name: String,
    /// Singular's `typeof`.
    pub kind: String,
}

impl Object {
    pub fn named(name: &str, kind: &str) -> Self {
        Self { name: name.into(), kind: kind.into() }
    }

    fn has_zeros(&self) -> bool {
        self.kind == "ideal" || self.kind == "poly"
    }
}

pub struct Choice<'a> {
    pub ring: &'a Contents,
    pub ideal: &'a str,
    pub ambient: Option<&'a str>,
    /// An expression.
    pub open: String,
    /// Set if an `I` in another ring might have been meant.
    pub doubt: Option<Refusal>,
}

impl Choice<'_> {
    /// The list I, q, W for Singular; `spell` gives the expression for a name.
    pub fn list(&self, spell: impl Fn(&str) -> String) -> String {
        let ambient = self.ambient.map_or("0".into(), &spell);
        format!("list(ideal({}),poly({}),ideal({ambient}))", spell(self.ideal), self.open)
    }
}

/// The ideal is the one asked for, else `I`, else the only ideal, else the only `poly`. The basering is searched first.
pub fn choose<'a>(rings: &'a [Contents], question: &Question) -> Result<Choice<'a>, Refusal> {
    if rings.is_empty() {
        return Err(Refusal::new(script::no_ring()));
    }
    let current: Vec<_> = rings.iter().filter(|ring| ring.current).collect();
    let all: Vec<_> = rings.iter().collect();
    let spare = |object: &Object| {
        let name = Some(&object.name);
        question.ambient.as_ref() != name && (object.kind == "ideal" || question.open.as_ref() != name)
    };
    let found = match &question.ideal {
        Some(name) => [&current, &all].map(|rings| matching(rings, |object| object.name == *name)).to_vec(),
        None => {
            let rules: [&dyn Fn(&Object) -> bool; 3] = [
                &|object| object.name == "I" && spare(object),
                &|object| object.kind == "ideal" && spare(object),
                &spare,
            ];
            [&current, &all].into_iter().flat_map(|rings| rules.map(|rule| matching(rings, rule))).collect()
        }
    };
    let (ring, ideal) = match found.into_iter().find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) => only,
        Some(several) => return Err(ambiguous(several)),
        None => return Err(missing(question.ideal.as_deref().map(|name| ("--ideal", name)), &all)),
    };
    let ambient =
        question.ambient.as_deref().map(|name| match matching(&[ring], |object| object.name == name).first() {
            Some((_, object)) => Ok(object.name.as_str()),
            None => Err(missing(Some(("--ambient", name)), &[ring])),
        });
    let open = question.open.as_deref().map_or(Ok("1".into()), |text| {
        script::polynomial(text, ring).map_err(|cause| Refusal::new(format!("--open `{}`: {cause}", excerpt(text))))
    })?;
    let passed_over = matching(&all, |object| object.name == "I" && spare(object));
    let doubt = passed_over.first().filter(|_| question.ideal.is_none() && ideal.name != "I").map(|(other, _)| {
        let (name, here, there) = (&ideal.name, &ring.name, &other.name);
        Refusal::new(format!("testing `{name}` of the basering {here}, not `I` of the ring {there}; --ideal chooses"))
    });
    Ok(Choice { ring, ideal: &ideal.name, ambient: ambient.transpose()?, open, doubt })
}

type Found<'a> = (&'a Contents, &'a Object);

fn matching<'a>(rings: &[&'a Contents], rule: impl Fn(&Object) -> bool) -> Vec<Found<'a>> {
    let objects = rings.iter().flat_map(|ring| ring.objects.iter().map(move |object| (*ring, object)));
    objects.filter(|(_, object)| object.has_zeros() && rule(object)).collect()
}

fn ambiguous(found: &[Found]) -> Refusal {
    let (first, kind) = (found[0].1, if found[0].1.kind == "ideal" { "ideals" } else { "polynomials" });
    Refusal::new(match found.iter().all(|(_, object)| object.name == first.name) {
        true => format!(
            "several rings have an ideal `{}`; end the script with `setring` for the one that is meant",
            first.name
        ),
        false => format!(
            "there are several {kind} ({}), and none is called `I`; choose one with --ideal NAME",
            listing(found)
        ),
    })
}

fn missing(wanted: Option<(&str, &str)>, rings: &[&Contents]) -> Refusal {
    let there = matching(rings, |_| true);
    Refusal::new(match wanted {
        Some((option, name)) if !there.is_empty() => {
            format!("{option}: there is no ideal `{}`, only {}", excerpt(name), listing(&there))
        }
        _ => "no ideal was defined; add one, such as `ideal I = y^2 - x^3;`".into(),
    })
}

fn listing(found: &[Found]) -> String {
    const SHOWN: usize = 20;
    let names = found.iter().take(SHOWN).map(|(_, object)| object.name.as_str());
    names.chain((found.len() > SHOWN).then_some("...")).collect::<Vec<_>>().join(", ")
}
