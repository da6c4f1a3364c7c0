//! A page that draws the values of two parameters for which a goal holds.

use crate::arith::linear::{Constraint, Polyhedron, Relation};
use crate::arith::number::Int;
use crate::session::when::{InitialStates, Plane};

/// The side of the drawing, and the room around it for the axes, in pixels.
const SIDE: f64 = 420.0;
const MARGIN: f64 = 56.0;
/// Nearer than this share of the window, two points count as one.
const NEAR: f64 = 1e-9;

const STYLE: &str = "
:root { color-scheme: light dark; --holds: #2b7bba; --open: #d99114; --fails: #8c8c8c; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 46rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.4rem; } pre { white-space: pre-wrap; } figure { margin: 1.5rem 0; }
svg { max-width: 100%; height: auto; } text { fill: currentColor; font-size: 13px; }
.holds { color: var(--holds); } .open { color: var(--open); } .fails { color: var(--fails); }
polygon { fill: currentColor; fill-opacity: .45; } polygon.fails { fill-opacity: .18; }
line { stroke: currentColor; stroke-width: 2.5; stroke-linecap: round; }
line.strict { stroke-dasharray: 2 7; } line.grid { stroke-width: 1; opacity: .15; }
circle { fill: currentColor; }
";

type Point = [f64; 2];

/// `a*x + b*y + c =< 0`, or `< 0`.
#[derive(Clone, Copy)]
struct Bound {
    factors: [f64; 3],
    is_strict: bool,
}

impl Bound {
    fn of(row: &Constraint) -> Bound {
        let real = |value: &Int| value.to_string().parse().unwrap_or(0.0);
        let factor = |var| row.form().coefficient(var).map_or(0.0, real);
        let factors = [factor(0), factor(1), real(row.form().constant())];
        Bound { factors, is_strict: row.relation() == Relation::Lt }
    }

    /// The distance of a point from the line, negative on the side that satisfies it.
    fn at(&self, [x, y]: Point) -> f64 {
        let [a, b, c] = self.factors;
        (a * x + b * y + c) / a.hypot(b)
    }

    fn crossing(&self, other: &Bound) -> Option<Point> {
        let ([a, b, c], [d, e, f]) = (self.factors, other.factors);
        let point = [b * f - c * e, c * d - a * f].map(|value| value / (a * e - b * d));
        point.iter().all(|value| value.is_finite()).then_some(point)
    }
}

fn bounds(set: &Polyhedron) -> Vec<Bound> {
    set.atoms().iter().filter(|row| row.truth().is_none()).map(Bound::of).collect()
}

/// The part of the plane that is drawn, with the distance of the ticks on each axis.
struct Window {
    low: Point,
    high: Point,
    tick: Point,
}

impl Window {
    /// It shows the origin and every corner, and some room past them.
    fn around<'a>(sets: impl Iterator<Item = &'a Polyhedron>) -> Window {
        let mut corners = vec![[0.0, 0.0]];
        for bounds in sets.map(bounds) {
            let crossings = bounds.iter().flat_map(|a| bounds.iter().filter_map(|b| a.crossing(b)));
            corners.extend(crossings.filter(|point| bounds.iter().all(|b| b.at(*point) <= NEAR)));
        }
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| corners.iter().map(|p| p[axis]).fold(0.0, pick))
        };
        let (low, high) = (extreme(f64::min), extreme(f64::max));
        let spans = [0, 1].map(|axis| high[axis] - low[axis]);
        let usual = Some(spans[0].max(spans[1])).filter(|span| *span > 0.0).unwrap_or(4.0);
        let spans = spans.map(|span| if span > 0.0 { span } else { usual });
        let tick = spans.map(|span| round_step(span / 6.0));
        Window {
            low: [0, 1].map(|axis| ((low[axis] / tick[axis]).floor() - 1.0) * tick[axis]),
            high: [0, 1]
                .map(|axis| (((low[axis] + spans[axis]) / tick[axis]).ceil() + 2.0) * tick[axis]),
            tick,
        }
    }

    fn pixel(&self, point: Point) -> Point {
        let share =
            |axis: usize| (point[axis] - self.low[axis]) / (self.high[axis] - self.low[axis]);
        [MARGIN + SIDE * share(0), MARGIN / 2.0 + SIDE * (1.0 - share(1))]
    }

    fn near(&self) -> f64 {
        NEAR * (self.high[0] - self.low[0]).max(self.high[1] - self.low[1])
    }

    /// The corners of what the bounds leave of the window, in order.
    fn polygon(&self, bounds: &[Bound]) -> Vec<Point> {
        let (Window { low, high, .. }, near) = (self, self.near());
        let whole = vec![*low, [high[0], low[1]], *high, [low[0], high[1]]];
        bounds.iter().fold(whole, |corners, bound| {
            let mut kept = Vec::new();
            for (from, to) in sides(&corners) {
                let (here, there) = (bound.at(from), bound.at(to));
                kept.extend((here <= near).then_some(from));
                if here.min(there) < -near && here.max(there) > near {
                    kept.push(
                        [0, 1].map(|axis| {
                            from[axis] + (to[axis] - from[axis]) * here / (here - there)
                        }),
                    );
                }
            }
            kept
        })
    }

    fn line(&self, class: &str, from: Point, to: Point) -> String {
        let ([x1, y1], [x2, y2]) = (self.pixel(from), self.pixel(to));
        format!(r#"<line class="{class}" x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"/>"#)
    }

    /// A set with its border, which is dotted where it does not belong to the set.
    fn shape(&self, class: &str, set: &Polyhedron) -> String {
        let bounds = bounds(set);
        let corners = self.polygon(&bounds);
        let pixels = Vec::from_iter(corners.iter().map(|corner| self.pixel(*corner)));
        if let [[x, y]] = pixels[..] {
            return format!(r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="4"/>"#);
        }
        let points = Vec::from_iter(pixels.iter().map(|[x, y]| format!("{x:.1},{y:.1}"))).join(" ");
        let border = sides(&corners).filter_map(|(from, to)| {
            let is_on =
                |bound: &&Bound| bound.at(from).abs().max(bound.at(to).abs()) <= self.near();
            let style = if bounds.iter().find(is_on)?.is_strict { " strict" } else { "" };
            Some(self.line(&format!("{class}{style}"), from, to))
        });
        format!(r#"<polygon class="{class}" points="{points}"/>{}"#, String::from_iter(border))
    }

    fn axis(&self, axis: usize, name: &str) -> String {
        let label = |[x, y]: Point, text: &str| {
            format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="middle">{text}</text>"#)
        };
        let point =
            |value, across: Point| if axis == 0 { [value, across[1]] } else { [across[0], value] };
        let beside = |value, gap: f64| {
            let [x, y] = self.pixel(point(value, self.low));
            if axis == 0 { [x, y + gap] } else { [x - gap, y + 4.0] }
        };
        let (tick, mut out) = (self.tick[axis], String::new());
        let digits = (-tick.log10().floor()).max(0.0) as usize;
        for count in
            (self.low[axis] / tick).round() as i64..=(self.high[axis] / tick).round() as i64
        {
            let value = count as f64 * tick;
            out += &self.line("grid", point(value, self.low), point(value, self.high));
            out += &label(beside(value, 18.0), &format!("{value:.digits$}"));
        }
        out + &label(beside((self.low[axis] + self.high[axis]) / 2.0, 42.0), &escaped(name))
    }
}

/// The least of 1, 2, 5, 10, 20, ... and their tenths that is no less than `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|step| *step >= least)
        .unwrap_or(10.0 * power)
}

fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn figure(plane: &Plane, is_whole: bool) -> String {
    let window = Window::around(plane.holds.iter().chain(&plane.open).chain([&plane.all]));
    let layers = [
        ("fails", std::slice::from_ref(&plane.all)),
        ("open", &plane.open),
        ("holds", &plane.holds),
    ];
    let shapes =
        layers.iter().flat_map(|(class, sets)| sets.iter().map(|set| window.shape(class, set)));
    let axes = (0..2).map(|axis| window.axis(axis, &plane.axes[axis]));
    let (size, state) = (SIDE + 1.5 * MARGIN, escaped(&plane.state));
    let whole = if is_whole { " Only points with whole coordinates are states." } else { "" };
    format!(
        r#"<figure><svg role="img" aria-label="The states {state}" width="{size}" viewBox="0 0 {size} {size}">
{}
</svg><figcaption>The initial states <code>{state}</code>: <span class="holds">&#9632;</span> it holds,
<span class="fails">&#9632;</span> it fails, <span class="open">&#9632;</span> open.
A dotted border is not part of its region.{whole}</figcaption></figure>
"#,
        Vec::from_iter(axes.chain(shapes)).join("\n")
    )
}

/// It needs no other file, and no script.
pub(super) fn html(states: &InitialStates) -> String {
    let figures =
        String::from_iter(states.planes.iter().map(|plane| figure(plane, states.is_whole)));
    let (goal, clauses) = (escaped(&states.goal), escaped(&states.to_string()));
    format!(
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>When {goal} holds</title><style>{STYLE}</style></head>
<body><h1>When <code>{goal}</code> holds</h1>
{figures}<pre>{clauses}</pre></body></html>
"#
    )
}
