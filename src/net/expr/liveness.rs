//! Finds the last use of each value, so that `${l} := stack_push (${l}, x)` need not copy the list.

use std::collections::HashMap;
use std::sync::Arc;

use super::machine::{Op, Path};

/// Which parts of a variable the rest of the program needs: all or none, with exceptions by field.
#[derive(Clone, Default)]
struct Need {
    whole: bool,
    fields: HashMap<Arc<str>, Need>,
}

impl Need {
    fn at(&mut self, path: &Path) -> &mut Self {
        path.fields.iter().fold(self, |need, name| {
            let whole = need.whole;
            need.fields.entry(name.clone()).or_insert_with(|| Self { whole, fields: HashMap::new() })
        })
    }

    fn any(&self) -> bool {
        self.whole || self.fields.values().any(Self::any)
    }

    fn set(&mut self, whole: bool) {
        *self = Self { whole, fields: HashMap::new() };
    }
}

/// Rewrites the code of a program after which only the slots `outputs` are read.
pub fn optimize(code: Vec<Op>, slots: usize, outputs: &[usize]) -> Vec<Op> {
    let mut needs = vec![Need::default(); slots];
    outputs.iter().for_each(|&slot| needs[slot].set(true));
    // An assignment in the right operand of `&&` or `||` may be skipped, so the old value stays needed.
    let mut skippable = 0;
    let mut reversed = vec![Op::Discard];
    for op in code.into_iter().rev() {
        let op = match op {
            Op::Load(path) => {
                let need = needs[path.slot].at(&path);
                let last = !need.any();
                need.set(true);
                if last { Op::Take(path) } else { Op::Load(path) }
            }
            Op::Store(path) => {
                if skippable == 0 {
                    needs[path.slot].at(&path).set(false);
                }
                // No jump spans the end of a statement, so dropping an instruction there is safe.
                if reversed.pop_if(|next| matches!(next, Op::Discard)).is_some() {
                    Op::Move(path)
                } else {
                    Op::Store(path)
                }
            }
            Op::Logic(_) => {
                skippable += 1;
                op
            }
            Op::Skip { .. } => {
                skippable -= 1;
                op
            }
            _ => op,
        };
        reversed.push(op);
    }
    reversed.reverse();
    reversed
}
