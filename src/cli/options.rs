//! The options of whatever runs a net.
