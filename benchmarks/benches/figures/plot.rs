//! Draws each model's rows: the paper's, ours and the lower bound.

pub struct Point {
    pub name: &'static str,
    pub bound: usize,
    pub paper: usize,
    pub ours: usize,
}

const PAPER: &str = "#b35806";
const OURS: &str = "#2166ac";
const BOUND: &str = "#777777";

pub fn draw(points: &[Point]) -> String {
    let mut points: Vec<&Point> = points.iter().collect();
    points.sort_by_key(|point| (point.paper, point.ours));
    let (right, y) = (70 + 21 * points.len(), |rows: usize| 370 - 3 * rows);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} 440' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='50' y='24' font-size='15'>Rows of a locating array at strength 2 (fewer is better)</text>\n",
        right + 10
    );
    for rows in (0..=100).step_by(20) {
        let y = y(rows);
        svg += &format!(
            "<path d='M50 {y}H{right}' stroke='#ddd'/><text x='44' y='{}' \
             text-anchor='end'>{rows}</text>\n",
            y + 4
        );
    }
    for (x, colour, label) in [
        (50, PAPER, "● Konishi et al., up to an hour"),
        (260, OURS, "● locarray, up to 5 seconds"),
        (460, BOUND, "– lower bound"),
    ] {
        svg += &format!("<text x='{x}' y='46' fill='{colour}'>{label}</text>\n");
    }
    for (index, point) in points.iter().enumerate() {
        let (x, paper, ours) = (70 + 21 * index, y(point.paper), y(point.ours));
        svg += &format!(
            "<path d='M{x} {paper}V{ours}' stroke='#bbb'/><path d='M{} {}h16' stroke='{BOUND}' stroke-width='2'/>\
             <circle cx='{x}' cy='{paper}' r='4.5' fill='{PAPER}'/><circle cx='{x}' cy='{ours}' r='3.5' fill='{OURS}'/>\
             <text transform='translate({} 378) rotate(-60)' text-anchor='end'>{}</text>\n",
            x - 8,
            y(point.bound),
            x + 4,
            point.name
        );
    }
    svg + "</svg>\n"
}
