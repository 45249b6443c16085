//! Tells someone who types one of PICT's options what it is called here.

use anyhow::{Result, bail};
use std::ffi::OsString;
use std::path::Path;

/// `arguments` start with the program's name.
pub fn refuse(arguments: &[OsString]) -> Result<()> {
    let words: Vec<_> = arguments
        .iter()
        .map(|word| word.to_string_lossy())
        .collect();
    let [_, command, rest @ ..] = &words[..] else {
        return Ok(());
    };
    if !["generate", "verify", "exec"].contains(&&**command) {
        return Ok(());
    }
    for word in rest.iter().take_while(|word| *word != "--") {
        if let Some(remedy) = remedy(word).filter(|_| !Path::new(&**word).exists()) {
            bail!("{word} is an option of PICT's; {remedy}");
        }
    }
    Ok(())
}

fn remedy(word: &str) -> Option<String> {
    let option = word.strip_prefix(['/', '-'])?;
    let (letter, value) = option.split_once(':').unwrap_or((option, ""));
    let or = |placeholder| if value.is_empty() { placeholder } else { value };
    Some(match &*letter.to_lowercase() {
        "o" => format!(
            "write --strength {}, and --array covering for its kind of array",
            or("N")
        ),
        "d" => format!("write --separator \"{}\"", or(";")),
        "e" => format!("write --include {} --skip-invalid", or("FILE")),
        "r" => format!("write --seed {}", or("N")),
        "f" if value == "json" => "write --format json".into(),
        "f" => "write --format pict".into(),
        "a" | "n" => {
            "these marks cannot be changed, but --literal makes `|` and `~` plain text".into()
        }
        "c" => "leave it out, as a value that is written exactly means that one alone".into(),
        "s" => "leave it out, as the array's size is always printed, on standard error".into(),
        _ => return None,
    })
}
