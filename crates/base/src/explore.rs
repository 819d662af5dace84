//! What a machine offers to a search of its states.
