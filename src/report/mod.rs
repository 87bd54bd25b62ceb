//! Progress, the HTML page, drawings and the scaling simulation.
