//! tmp
use locarray_runtime::{generate::*, model::Model, shape};
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let t: usize = a[1].parse().unwrap();
    let secs: f64 = a[2].parse().unwrap();
    let threads: usize = a[3].parse().unwrap();
    let seed = std::env::var("SEED").map_or(0, |s| s.parse().unwrap());
    let mut total = 0;
    let start = std::time::Instant::now();
    for s in &a[4..] {
        let (s, rows) =
            s.split_once('@').map_or((&s[..], None), |(s, r)| (s, Some(r.parse().unwrap())));
        let model = Model::from_levels(&shape::parse(s).unwrap());
        let e = Effort {
            time: (secs > 0.0).then(|| std::time::Duration::from_secs_f64(secs)),
            threads: Some(threads),
            rows,
            ..Default::default()
        };
        let t0 = std::time::Instant::now();
        let r = generate(&Request { seed, ..Request::new(&model, t) }, &e).unwrap();
        if rows.is_some() || secs == 0.0 {
            print!(
                "{}{}({:.3}) ",
                r.len(),
                if rows.is_some_and(|n| r.len() > n) { "!" } else { "" },
                t0.elapsed().as_secs_f64()
            );
        } else {
            print!("{} ", r.len());
        }
        total += r.len();
    }
    println!("= {total} in {:.1}", start.elapsed().as_secs_f64());
}
