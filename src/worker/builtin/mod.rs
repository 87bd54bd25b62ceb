//! The `graded` kernel as a library of transitions.
