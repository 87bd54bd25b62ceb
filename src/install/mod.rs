//! Obtaining Singular for a user who has none.
