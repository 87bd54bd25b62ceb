//! The functions of the library `graded`. docs/kernel.md lists their arguments and results.

use std::sync::Arc;

use super::arguments::{Arguments, list, long};
use super::objects::{Ideal, target, target_token};
use super::{Error, cache};
use crate::graded::{Cone, Doubt, Field, Finding, Instructions, Round, measure};
use crate::net::Value;
use crate::ssi::{self, store};

/// The result that stands for "declined" where a number is expected.
const DECLINED: Value = Value::Long(-2);

/// The work allowed for a Gröbner basis of the cone, a fraction of a second: one that needs more leaves no hope for
/// the rounds, and on sparse equations Singular is quicker.
const BASIS_WORK: u64 = 40_000_000_000;
/// The work allowed for any other step, about a minute.
const STEP_WORK: u64 = 4_000_000_000_000;

pub fn call(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let none = || Value::list([]);
    let (results, if_declined) = match arguments.task.module.function.as_str() {
        "dimension" => (dimension(arguments), vec![DECLINED]),
        "closure_dimension" => (closure_dimension(arguments), vec![DECLINED]),
        "unmixed" => (unmixed(arguments), vec![Value::Bool(false)]),
        "doubt" => (doubt(arguments), vec![DECLINED]),
        "examine" => (examine(arguments), vec![DECLINED, none(), none()]),
        "bad_points" => (bad_points(arguments), vec![none()]),
        "round" => (round(arguments), vec![none(), none()]),
        "product_rates" => return product_rates(arguments),
        _ => {
            let known = "dimension, closure_dimension, unmixed, doubt, examine, bad_points, round and product_rates";
            return Err(Error::Usage(format!("no such function; the library has {known}")));
        }
    };
    match results {
        Err(Error::Declined) => Ok(if_declined),
        results => results,
    }
}

fn load_cone(arguments: &Arguments, token: &Value) -> Result<(Arc<Ideal>, Arc<Cone>), Error> {
    let ideal = Ideal::read(arguments.task, token)?;
    let cone = cache::get_or_make(&arguments.task.objects, token, || {
        let cx = arguments.context(ideal.ring.field, BASIS_WORK, 0);
        let cone = Cone::new(&cx, &ideal.ring, ideal.generators.clone())?;
        let bytes = cone.bytes();
        Ok((cone, bytes))
    })?;
    Ok((ideal, cone))
}

fn load_doubt(arguments: &Arguments, tokens @ [cone, open, found]: [&Value; 3]) -> Result<Arc<Doubt>, Error> {
    cache::get_or_make(&arguments.task.objects, &Value::list(tokens.map(Value::clone)), || {
        let (ideal, cone) = load_cone(arguments, cone)?;
        let q = ideal.poly(arguments.task, open)?;
        let found = ideal.siblings(arguments.task, found)?;
        let doubt = Doubt::new(&arguments.context(ideal.ring.field, STEP_WORK, found.len() as u64), &cone, &q, &found)?;
        let bytes = doubt.bytes();
        Ok((doubt, bytes))
    })
}

/// A bound on tangent dimensions. One above the number of variables says no more than that number.
fn bound(ideal: &Ideal, token: &Value) -> Result<usize, Error> {
    Ok(usize::try_from(long(token)?).map_err(|_| Error::Declined)?.min(ideal.ring.variables()))
}

fn dimension(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [cone] = arguments.inputs()?;
    Ok(vec![dimension_token(&load_cone(arguments, cone)?.1)])
}

fn closure_dimension(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [cone, open] = arguments.inputs()?;
    let (ideal, cone) = load_cone(arguments, cone)?;
    let cx = arguments.context(ideal.ring.field, BASIS_WORK, 0);
    Ok(vec![if cone.is_closure_of(&cx, &ideal.poly(arguments.task, open)?)? {
        dimension_token(&cone)
    } else {
        DECLINED
    }])
}

fn dimension_token(cone: &Cone) -> Value {
    Value::Long(cone.dimension().map_or(-1, |dimension| dimension as i64))
}

fn unmixed(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [cone, dimension] = arguments.inputs()?;
    let (ideal, cone) = load_cone(arguments, cone)?;
    let d = usize::try_from(long(dimension)?).map_err(|_| Error::Declined)?;
    Ok(vec![Value::Bool(cone.is_unmixed(&arguments.context(ideal.ring.field, STEP_WORK / 10, 0), d)?)])
}

fn doubt(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    Ok(vec![Value::Long(load_doubt(arguments, arguments.inputs()?)?.dimension() as i64)])
}

fn examine(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [cone, open, found, dimension, seed] = arguments.inputs()?;
    let doubt = load_doubt(arguments, [cone, open, found])?;
    let (ideal, cone) = load_cone(arguments, cone)?;
    let seed = (long(seed)? as u64) ^ ((list(found)?.len() as u64) << 32);
    let cx = arguments.context(ideal.ring.field, STEP_WORK, seed);
    let (targets, bad) =
        match doubt.examine(&cx, &cone, &ideal.poly(arguments.task, open)?, bound(&ideal, dimension)?)? {
            Finding::Bad(point) => (Vec::new(), Some(ideal.write(arguments.task, 0, point.ideal(&cx, &ideal.ring)?)?)),
            Finding::Good(targets) => {
                (targets.iter().map(|p| target_token(p, cx.below(1 << 31) as i64)).collect(), None)
            }
        };
    Ok(vec![Value::Long(targets.len() as i64), Value::list(targets), Value::list(bad)])
}

fn bad_points(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [cone, open, found, dimension] = arguments.inputs()?;
    let doubt = load_doubt(arguments, [cone, open, found])?;
    let (task, (ideal, cone)) = (arguments.task, load_cone(arguments, cone)?);
    let cx = arguments.context(ideal.ring.field, STEP_WORK, 0);
    let points = doubt.bad_points(&cx, &cone, &ideal.poly(task, open)?, bound(&ideal, dimension)?)?;
    let primes = points.iter().map(|point| point.ideal(&cx, &ideal.ring)).collect::<Result<Vec<_>, _>>()?;
    let objects = primes.into_iter().enumerate().map(|(index, prime)| ideal.write(task, index, prime));
    Ok(vec![Value::list(objects.collect::<Result<Vec<_>, _>>()?)])
}

fn round(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [cone, found, dimension, aim, order, certify] = arguments.inputs()?;
    let task = arguments.task;
    let (ideal, cone) = load_cone(arguments, cone)?;
    let (point, seed) = target(&ideal.ring, aim)?;
    let cx = arguments.context(ideal.ring.field, STEP_WORK, seed as u64);
    let round = Round::aimed(&cx, &cone, &ideal.siblings(task, found)?, bound(&ideal, dimension)?, &point)?;
    let mut evidence = None;
    if *certify == Value::Bool(true) {
        let data = ssi::Value::List(vec![ideal.matrix(&round.forms), ideal.ideal(&round.annihilators)]);
        let data = store::write(&task.objects, &format!("{}-1", task.prefix), &data)?;
        evidence = Some(Value::record([("order", order.clone()), ("data", Value::Object(data))]));
    }
    Ok(vec![Value::list([ideal.write(task, 0, round.annihilators)?]), Value::list(evidence)])
}

fn product_rates(arguments: &Arguments) -> Result<Vec<Value>, Error> {
    let [prime, size] = arguments.inputs()?;
    let field = u32::try_from(long(prime)?).ok().and_then(Field::new);
    let field = field.ok_or_else(|| Error::Usage(format!("{prime} is not a prime below 2^31")))?;
    let size = usize::try_from(long(size)?).map_err(|_| Error::Usage(format!("{size} is not the size of a matrix")))?;
    let mut cx = arguments.context(field, u64::MAX, 0);
    let mut rates = Vec::new();
    for instructions in Instructions::available() {
        cx.instructions = instructions;
        let rate = measure(&cx, size)?;
        rates.push(Value::record([
            ("prime", prime.clone()),
            ("instructions", instructions.name().into()),
            ("product", Value::Long(rate.product as i64)),
            ("peak", Value::Long(rate.peak.unwrap_or(0.0) as i64)),
        ]));
    }
    Ok(vec![Value::list(rates)])
}
