//! Drives engines with workers: scheduling, retries, the journal and the run directory.
