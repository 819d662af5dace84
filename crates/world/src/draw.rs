//! Short ways to make the shapes of a picture.

use milieu_base::Input;
use milieu_base::picture::{Figure, Handle, Paint, Point, Shape};

pub fn filled(figure: Figure, paint: Paint, opacity: f64) -> Shape {
    Shape { figure, fill: Some(paint), stroke: None, dashed: false, opacity }
}

pub fn outlined(figure: Figure, fill: Option<Paint>, paint: Paint, width: f64) -> Shape {
    Shape { figure, fill, stroke: Some((paint, width)), dashed: false, opacity: 1.0 }
}

pub fn circle(centre: Point, radius: f64) -> Figure {
    Figure::Circle { centre, radius }
}

pub fn rect(centre: Point, size: Point, corner: f64, angle: f64) -> Figure {
    Figure::Rect { centre, size, corner, angle }
}

pub fn line(points: Vec<Point>, paint: Paint, width: f64) -> Shape {
    outlined(Figure::Path { points, closed: false }, None, paint, width)
}

pub fn label(at: Point, text: impl Into<String>, size: f64, paint: Paint) -> Shape {
    filled(Figure::Text { at, text: text.into(), size }, paint, 1.0)
}

/// The point at a distance and an angle from another.
pub fn along([x, y]: Point, angle: f64, distance: f64) -> Point {
    [x + distance * libm::cos(angle), y + distance * libm::sin(angle)]
}

/// A ball with a highlight, and the handle that moves it.
pub fn ball(at: Point, radius: f64) -> ([Shape; 2], Handle) {
    let shapes = [
        filled(circle(at, radius), Paint::Red, 1.0),
        filled(circle(along(at, 2.2, radius * 0.4), radius * 0.3), Paint::Paper, 0.6),
    ];
    (
        shapes,
        Handle {
            name: "Ball".into(),
            at,
            radius: radius * 1.9,
            draggable: true,
            input: Input::event("moveBall", Vec::new()),
        },
    )
}
