//! The page.

fn main() {
    console_error_panic_hook::set_once();
    if let Some(opening) = leptos::prelude::document().get_element_by_id("opening") {
        opening.remove();
    }
    leptos::mount::mount_to_body(milieu_web::App);
}
