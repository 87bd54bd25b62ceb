//! Decoding text files as people save them.
