//! Serving a Singular session that has loaded `singflow.lib`.
