//! One Singular process and the calls that it runs.
