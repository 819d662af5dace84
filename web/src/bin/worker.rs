//! The worker that owns the engine.

fn main() {
    console_error_panic_hook::set_once();
    milieu_web::worker::serve();
}
