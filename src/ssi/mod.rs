//! Singular's ssi format: parsers and a writer.
