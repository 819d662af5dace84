//! The machine's state as widgets.

mod explain;

pub use explain::{explain, inspect, lights};

use crate::machine::Eduction;
use crate::machine::code::{Role, Unit};
use crate::syntax::LIBRARY_FILE;
use milieu_base::view::{Ask, Cursor, MachineView, Tone};
use milieu_base::{Input, Machine};

/// The characters of a value that a line shows.
const ROOM: usize = 60;

/// Whether a unit is the result or a definition of the program's own.
fn is_own(unit: &Unit) -> bool {
    unit.span.file != LIBRARY_FILE && matches!(unit.role, Role::Result | Role::Variable | Role::Function { .. })
}

pub fn view(machine: &Eduction, _: &Ask) -> MachineView {
    let cursor = machine.place().map(|span| Cursor { span, label: "demand".to_owned(), tone: Tone::Active });
    let fired = machine.code.inputs.iter().filter(|input| input.fields.is_empty());
    MachineView {
        cursors: cursor.into_iter().collect(),
        choices: Vec::new(),
        events: fired.map(|input| Input::event(&input.name, input.example.clone())).collect(),
        panels: Vec::new(),
    }
}
