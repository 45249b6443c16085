//! A program for `exec`. Its first argument says what it does where the next two are `slow 2`.

use std::io::Write;
use std::process::{self, Command};
use std::time::Duration;
use std::{env, fs, io, thread};

const ACCESS_VIOLATION: u32 = 0xc000_0005;

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["fail", "slow", "2", _] => {
            eprintln!("error: slow cannot be 2");
            process::exit(1)
        }
        ["fail", _, _, file] => fs::write(file, "output"),
        ["crash", "slow", "2"] => process::exit(ACCESS_VIOLATION as i32),
        ["hang", "slow", "2"] => Command::new(env::current_exe()?)
            .arg("linger")
            .status()
            .map(drop),
        ["linger"] => {
            thread::sleep(Duration::from_secs(5));
            fs::write("survived", "")
        }
        ["note", ref rest @ ..] => {
            let endpoint = env::var("_MSPDBSRV_ENDPOINT_").unwrap_or_default();
            let mut file = fs::File::options()
                .append(true)
                .create(true)
                .open("noted.txt")?;
            writeln!(file, "{endpoint} [{}]", rest.join("]["))
        }
        _ => Ok(()),
    }
}
