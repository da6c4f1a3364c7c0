//! Sets of two variables, as small grids side by side.

use super::{Outcome, Variables, bounds, point};
use crate::arith::linear::{Constraint, Expr, Polyhedron, Relation, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::ui::explain::words::pack;
use crate::ui::markup::{Line, Markup, Role, width};

/// The grid points along each axis.
const SIDE: usize = 9;
/// The columns for the numbers on the vertical axis.
const LABEL: usize = 5;
const PANEL: usize = LABEL + 1 + 2 * SIDE + 2;

/// The values `low`, `low + step`, ... of a variable.
struct Axis {
    var: Var,
    low: Rat,
    step: Rat,
}

/// For each grid point, from the top left, whether it belongs to a set.
type Grid = Vec<bool>;

pub(super) fn plot(
    c: &Polyhedron,
    d: &Polyhedron,
    results: &[Outcome],
    vars: [Var; 2],
    variables: Variables,
) -> Markup {
    let sets = || [c, d].into_iter().chain(results.iter().map(|result| &result.set));
    let axes =
        vars.map(|var| Axis::around(var, sets().flat_map(|set| landmarks(set, var)).collect()));
    let (in_c, in_d) = (grid(c, &axes), grid(d, &axes));
    let operands = |at: usize| match (in_c[at], in_d[at]) {
        (true, true) => (Role::Strong, '*'),
        (true, false) => (Role::Name, 'c'),
        (false, true) => (Role::Warning, 'd'),
        (false, false) => (Role::Dim, '·'),
    };
    let mut panels = vec![(titles(&["c and d"]), panel(&axes, operands))];
    for result in results {
        let in_result = grid(&result.set, &axes);
        let mark = |at: usize| match (in_d[at], in_result[at]) {
            (true, _) => (Role::Warning, 'd'),
            (false, true) => (Role::Good, '+'),
            (false, false) => (Role::Dim, '·'),
        };
        panels.push((titles(&result.operators), panel(&axes, mark)));
    }
    let mut out = Markup::new();
    for row in panels.chunks((width() / PANEL).max(1)) {
        side_by_side(&mut out, row);
    }
    let [x, y] = axes.each_ref().map(|axis| axis.title(variables));
    let legend =
        format!("{x} across, {y} up. * is in both c and d; + is what an operator adds to d.");
    out.text(Line::new().dim(legend));
    if sets().any(|set| set.is_satisfiable() && !exact_grid(set, &axes).contains(&true)) {
        out.text(
            Line::new()
                .dim("A set that lies between the grid points is shown at the nearest ones."),
        );
    }
    out
}

/// Values of `var` where the set has a corner or a side.
fn landmarks(set: &Polyhedron, var: Var) -> Vec<Rat> {
    let closure: Polyhedron =
        set.atoms().iter().map(|atom| atom.with_relation(Relation::Le)).collect();
    let side = |atom: &Constraint| closure.with([atom.with_relation(Relation::Eq)]);
    let on_side = |side: Polyhedron| {
        let ends: Vec<Rat> = bounds(&side, var).collect();
        if ends.is_empty() {
            side.point().map(|point| coordinate(point, var)).into_iter().collect()
        } else {
            ends
        }
    };
    closure.constraints().map(side).flat_map(on_side).collect()
}

impl Axis {
    /// An axis with a round step, on which the landmarks lie clear of both ends.
    fn around(var: Var, landmarks: Vec<Rat>) -> Axis {
        let low = landmarks.iter().min().cloned().unwrap_or_default();
        let high = landmarks.iter().max().cloned().unwrap_or_default();
        let denominator =
            landmarks.iter().fold(Int::ONE, |all, value| all.lcm(&value.denominator()));
        let finest = Rat::from(1) / Rat::from(denominator);
        let mut power = Rat::from(1);
        while power > finest {
            power = power / Rat::from(10);
        }
        // The finest step puts every landmark on the grid; failing that, 1, 2, 5, 10, 20 and so on.
        let powers = std::iter::successors(Some(power), |power| Some(power * &Rat::from(10)));
        let round = powers.flat_map(|power| [1, 2, 5].map(|factor| &power * &Rat::from(factor)));
        let fitted = |step: Rat| {
            let first = Rat::from((&low / &step).floor());
            let spare = Rat::from(SIDE as i64 - 1) - (Rat::from((&high / &step).ceil()) - &first);
            let margin = Rat::from((&spare / &Rat::from(2)).floor());
            margin.is_positive().then(|| Axis { var, low: (first - margin) * &step, step })
        };
        let mut steps = [finest.clone()].into_iter().chain(round.filter(|step| *step > finest));
        steps.find_map(fitted).expect("the steps grow without bound")
    }

    fn value(&self, index: usize) -> Rat {
        &self.low + &(&self.step * &Rat::from(index as i64))
    }

    /// The values that are nearer to this grid line than to any other.
    fn band(&self, index: usize) -> [Constraint; 2] {
        let (half, var) = (&self.step / &Rat::from(2), Expr::var(self.var));
        let [low, high] =
            [self.value(index) - &half, self.value(index) + &half].map(|end| Expr::number(&end));
        [
            Constraint::compare(&low, Relation::Le, &var),
            Constraint::compare(&var, Relation::Lt, &high),
        ]
    }

    /// The variable's name, and its range if the labels are too short to tell it.
    fn title(&self, variables: Variables) -> String {
        let name = variables.name(self.var);
        match (0..SIDE).all(|index| self.value(index).to_string().len() <= LABEL) {
            true => name,
            false => format!("{name} from {} to {}", self.value(0), self.value(SIDE - 1)),
        }
    }

    /// A number too long for its place is cut, and marked as cut.
    fn label(&self, index: usize, room: usize) -> Line {
        Line::new().dim(self.value(index)).shortened(room)
    }
}

/// The column and the row of each grid point.
fn places() -> impl Iterator<Item = (usize, usize)> {
    (0..SIDE).rev().flat_map(|row| (0..SIDE).map(move |column| (column, row)))
}

fn exact_grid(set: &Polyhedron, [x, y]: &[Axis; 2]) -> Grid {
    let at = |(column, row)| point([(x.var, &x.value(column)), (y.var, &y.value(row))]);
    places().map(|place| set.contains_point(&at(place))).collect()
}

/// A set that slips between the grid points is shown at the points nearest to it.
fn grid(set: &Polyhedron, axes @ [x, y]: &[Axis; 2]) -> Grid {
    let exact = exact_grid(set, axes);
    if exact.contains(&true) {
        return exact;
    }
    let cell = |(column, row)| x.band(column).into_iter().chain(y.band(row));
    places().map(|place| set.with(cell(place)).is_satisfiable()).collect()
}

/// The names, as many to a line as fit above a panel.
fn titles(names: &[&str]) -> Vec<Line> {
    let lines = pack(names, PANEL - LABEL - 1);
    lines.into_iter().map(|line| Line::new().padded(LABEL).strong(line)).collect()
}

fn panel([x, y]: &[Axis; 2], mark: impl Fn(usize) -> (Role, char)) -> Vec<Line> {
    let row = |row: usize| {
        let label = y.label(SIDE - 1 - row, LABEL);
        let start = Line::new().padded(LABEL - label.width()).then(&label).dim('┤');
        let cells = (0..SIDE).map(|column| mark(row * SIDE + column));
        cells.fold(start, |line, (role, mark)| line.plain(' ').with(role, mark))
    };
    let mut lines: Vec<Line> = (0..SIDE).map(row).collect();
    // Every other grid line has a number, or every fourth if the numbers are long.
    let stride =
        if (0..SIDE).all(|column| x.label(column, usize::MAX).width() <= 3) { 2 } else { 4 };
    let is_numbered =
        |column: &usize| (x.value(*column) / &x.step / Rat::from(stride as i64)).is_integer();
    let ticks: String =
        (0..SIDE).map(|column| if is_numbered(&column) { "─┬" } else { "──" }).collect();
    lines.push(Line::new().padded(LABEL).dim('└').dim(ticks));
    let label = |line: Line, column: usize| {
        let label = x.label(column, (2 * stride - 1).min(LABEL));
        line.padded(LABEL + 2 + 2 * column - label.width() / 2).then(&label)
    };
    lines.push((0..SIDE).filter(is_numbered).fold(Line::new(), label));
    lines
}

/// Each panel is its titles and its grid. The titles are aligned at the bottom.
fn side_by_side(out: &mut Markup, panels: &[(Vec<Line>, Vec<Line>)]) {
    let height = panels.iter().map(|(titles, grid)| titles.len() + grid.len()).max().unwrap_or(0);
    let mut lines = vec![Line::new(); height];
    for (index, (titles, grid)) in panels.iter().enumerate() {
        for (line, own) in lines.iter_mut().rev().zip(titles.iter().chain(grid).rev()) {
            *line = std::mem::take(line).padded(index * PANEL).then(own);
        }
    }
    for line in lines {
        out.line(line);
    }
    out.blank();
}
