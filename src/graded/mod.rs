//! Dense linear algebra over F_p in graded rings.
