//! Values, types, the expression language, the xpnet reader and its static checks.
