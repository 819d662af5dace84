//! The views of a frame.

mod output;
mod scene;
mod state;
mod svg;
mod timeline;
mod widgets;

pub use output::Output;
pub use scene::Scene;
pub use state::State;
pub use timeline::Timeline;
