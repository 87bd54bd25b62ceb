//! Marking, enabling, firing and eureka. No clock and no I/O: events in, calls and cancellations out.
