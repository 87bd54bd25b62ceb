//! The engine's random choices.

/// SplitMix64. Journals are replayed through this stream, so it must never change: hence no crate supplies it.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// One of `0..bound`, with a bias of at most `bound / 2^64`. Where there is no choice, nothing is drawn.
    pub fn below(&mut self, bound: usize) -> usize {
        if bound == 1 { 0 } else { ((u128::from(self.next()) * bound as u128) >> 64) as usize }
    }
}

#[test]
fn the_stream_is_that_of_the_reference_implementation() {
    let mut random = Random::new(1_234_567);
    assert_eq!([random.next(), random.next()], [6_457_827_717_110_365_317, 3_203_168_211_198_807_973]);
}
