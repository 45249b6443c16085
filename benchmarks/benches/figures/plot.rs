//! Draws each model's rows as SVG: the paper's, ours and the lower bound.

/// One model, and its three numbers of rows.
pub struct Point {
    pub name: &'static str,
    pub bound: usize,
    pub paper: usize,
    pub ours: usize,
}

// Orange and blue stay apart with the common kinds of colour blindness.
const PAPER_COLOUR: &str = "#b35806";
const OUR_COLOUR: &str = "#2166ac";
const BOUND_COLOUR: &str = "#777777";

/// The horizontal position of the model at `index`.
fn x_of(index: usize) -> usize {
    70 + 21 * index
}

/// The vertical position of so many `rows`. There is room for a little over 100.
fn y_of(rows: usize) -> usize {
    370 - 3 * rows
}

pub fn draw(points: &[Point]) -> String {
    let mut points: Vec<&Point> = points.iter().collect();
    points.sort_by_key(|point| (point.paper, point.ours));
    let right_edge = x_of(points.len());

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} 440' \
         font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='50' y='24' font-size='15'>\
         Rows of a locating array at strength 2 (fewer is better)</text>\n",
        right_edge + 10
    );
    for rows in (0..=100).step_by(20) {
        svg += &grid_line(rows, right_edge);
    }
    svg += &legend();
    for (index, point) in points.iter().enumerate() {
        svg += &marks(point, x_of(index));
    }
    svg + "</svg>\n"
}

fn grid_line(rows: usize, right_edge: usize) -> String {
    let y = y_of(rows);
    let label_y = y + 4;
    format!(
        "<path d='M50 {y}H{right_edge}' stroke='#ddd'/>\
         <text x='44' y='{label_y}' text-anchor='end'>{rows}</text>\n"
    )
}

fn legend() -> String {
    let mut svg = String::new();
    for (x, colour, label) in [
        (50, PAPER_COLOUR, "● Konishi et al., up to an hour"),
        (260, OUR_COLOUR, "● locarray, up to 5 seconds"),
        (460, BOUND_COLOUR, "– lower bound"),
    ] {
        svg += &format!("<text x='{x}' y='46' fill='{colour}'>{label}</text>\n");
    }
    svg
}

/// Two joined dots, a dash for the bound, and the model's name.
fn marks(point: &Point, x: usize) -> String {
    let paper_y = y_of(point.paper);
    let our_y = y_of(point.ours);
    let bound_y = y_of(point.bound);
    let bound_x = x - 8;
    let name_x = x + 4;
    // Our dot is the smaller, so that both show where the sizes are equal.
    format!(
        "<path d='M{x} {paper_y}V{our_y}' stroke='#bbb'/>\
         <path d='M{bound_x} {bound_y}h16' stroke='{BOUND_COLOUR}' stroke-width='2'/>\
         <circle cx='{x}' cy='{paper_y}' r='4.5' fill='{PAPER_COLOUR}'/>\
         <circle cx='{x}' cy='{our_y}' r='3.5' fill='{OUR_COLOUR}'/>\
         <text transform='translate({name_x} 378) rotate(-60)' text-anchor='end'>{}</text>\n",
        point.name
    )
}
