//! Sets of natural numbers as 64-bit words, lowest first.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

/// Trailing zero words are kept, because they are printed, but they do not affect comparisons.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bitset(pub Vec<u64>);

impl Bitset {
    pub fn contains(&self, member: u64) -> bool {
        self.0.get((member / 64) as usize).is_some_and(|word| word >> (member % 64) & 1 == 1)
    }

    pub fn insert(&mut self, member: u64) {
        let index = (member / 64) as usize;
        self.0.resize(self.0.len().max(index + 1), 0);
        self.0[index] |= 1 << (member % 64);
    }

    pub fn remove(&mut self, member: u64) {
        if let Some(word) = self.0.get_mut((member / 64) as usize) {
            *word &= !(1 << (member % 64));
        }
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// Combines word by word; the result is as long as the longer operand.
    pub fn combine(&self, other: &Self, operation: fn(u64, u64) -> u64) -> Self {
        let word = |set: &Self, index| set.0.get(index).copied().unwrap_or(0);
        Self((0..self.0.len().max(other.0.len())).map(|i| operation(word(self, i), word(other, i))).collect())
    }

    pub fn to_hex(&self) -> String {
        self.0.iter().fold("0x/".into(), |text, word| text + &format!("{word:016x}/"))
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        let word = |digits: &str| {
            let digits = digits.strip_suffix('/').filter(|digits| digits.len() == 16 && !digits.starts_with('+'))?;
            u64::from_str_radix(digits, 16).ok()
        };
        text.strip_prefix("0x/")?.split_inclusive('/').map(word).collect::<Option<_>>().map(Self)
    }

    fn significant(&self) -> &[u64] {
        &self.0[..self.0.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
    }
}

impl Ord for Bitset {
    fn cmp(&self, other: &Self) -> Ordering {
        self.significant().cmp(other.significant())
    }
}

impl PartialOrd for Bitset {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Bitset {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Bitset {}

impl Hash for Bitset {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.significant().hash(state);
    }
}
