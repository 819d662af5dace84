//! Checks a project under every interleaving.
