//! The engine, through its public face.
#![cfg(test)]

mod gallery;
mod page;
mod rewinding;
mod scenes;
mod session;
