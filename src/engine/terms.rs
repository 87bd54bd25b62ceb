//! Evaluates a transition's properties for one firing.

use std::sync::Arc;
use std::time::Duration;

use super::Lane;
use super::instance::{FlightId, Standing};
use crate::net::{Expression, Settings, Value};

const DEFAULT_RETRIES: u64 = 3;

/// The terms on which a module or subnet runs.
pub struct Terms {
    pub group: Option<Arc<str>>,
    pub standing: Standing,
    pub time_budget: Option<Duration>,
    pub memory_budget: Option<u64>,
    pub retries: u64,
    pub isolated: bool,
}

impl Terms {
    pub fn new(settings: &Settings, inputs: &[Value], around: &Standing, flight: FlightId) -> Result<Self, String> {
        macro_rules! setting {
            ($name:ident, $pattern:pat $(if $fit:expr)? => $value:expr, $expected:literal) => {
                match evaluate(stringify!($name), settings.$name.as_ref(), inputs)? {
                    None => None,
                    Some($pattern) $(if $fit)? => Some($value),
                    Some(other) => {
                        return Err(format!("its {} must be {}, not {}", stringify!($name), $expected, other.brief()));
                    }
                }
            };
        }
        let rank = setting!(rank, Value::Long(rank) => rank, "a `long`");
        let share = setting!(share, Value::Double(x) if x > 0.0 && x.is_finite() => x, "a positive `double`");
        let seconds = setting!(time_budget, Value::Double(x) if x >= 0.0 => x, "a `double` of at least 0");
        let bytes = setting!(memory_budget, Value::ULong(bytes) => bytes, "an `unsigned long`");
        let lane = share.map(|share| Lane { id: flight, share });
        Ok(Self {
            group: setting!(eureka_group, Value::String(name) => name, "a `string`"),
            standing: Standing {
                rank: around.rank.saturating_add(rank.unwrap_or(0)),
                lanes: around.lanes.iter().copied().chain(lane).collect(),
            },
            // A budget too long for a clock is none.
            time_budget: seconds.filter(|&x| x > 0.0 && x < f64::from(u32::MAX)).map(Duration::from_secs_f64),
            memory_budget: bytes.filter(|&bytes| bytes > 0),
            retries: setting!(retries, Value::ULong(n) => n, "an `unsigned long`").unwrap_or(DEFAULT_RETRIES),
            isolated: setting!(isolated, Value::Bool(isolated) => isolated, "a `bool`").unwrap_or(false),
        })
    }
}

fn evaluate(name: &str, setting: Option<&Expression>, inputs: &[Value]) -> Result<Option<Value>, String> {
    setting.map(|setting| setting.eval(inputs)).transpose().map_err(|error| format!("in its {name}: {error}"))
}
