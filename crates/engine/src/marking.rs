//! Marks a project against the goals of its scenario.
