//! From an input file to tokens, and from tokens to a verdict and its evidence.
