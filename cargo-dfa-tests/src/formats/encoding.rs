//! Decodes the text files that people save.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::report::shell::Shell;
use crate::text::{code, printable};

/// Reads a file, or stdin for `-`, of at most `max_mib` MiB. Every line ends in `\n` alone.
pub(super) fn read(path: &Path, max_mib: usize, shell: &Shell) -> Result<String> {
    let limit = (max_mib as u64) << 20;
    let mut bytes = Vec::new();
    let length = if path == "-" {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    };
    match length {
        Ok(length) if length as u64 <= limit => {
            let (text, encoding) = decode(&bytes)?;
            if encoding == WINDOWS_1252 {
                shell.note(format!("{}: {}", name(path), latin_1_guess(&text)));
            }
            Ok(text)
        }
        Ok(_) => Err(Error::usage(format!(
            "the file is past the limit of {max_mib} MiB"
        ))),
        Err(error) => Err(Error::usage(error).context("cannot read the file")),
    }
}

fn decode(bytes: &[u8]) -> Result<(String, &'static Encoding)> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let Some(text) = text.filter(|text| !text.contains('\0')) else {
        return Err(Error::usage(
            "the file is not text in UTF-8, UTF-16 or Latin-1; save it as UTF-8",
        ));
    };
    // DOS ends a file with Ctrl-Z, and some editors add a second byte-order mark.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), encoding))
}

/// Any bytes are valid Latin-1, so only the author can tell whether it was another code page.
fn latin_1_guess(text: &str) -> String {
    let mut lines = text.lines().zip(1..);
    let (line, number) = lines.find(|(line, _)| !line.is_ascii()).unwrap_or(("", 1));
    format!(
        "the file is not UTF-8, so it is read as Latin-1; save it as UTF-8 if line {number} is not {}",
        code(line.trim())
    )
}

/// The encoding of a file with no byte-order mark. Only UTF-16 has zero bytes, and they are the
/// high halves of its ASCII.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |half| {
        let halves = bytes.iter().skip(half).step_by(2);
        halves.filter(|&&byte| byte == 0).count()
    };
    match (zeros(0), zeros(1)) {
        (0, 0) if str::from_utf8(bytes).is_ok() => UTF_8,
        (0, 0) => WINDOWS_1252,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// What to call the file that [`read`] reads.
pub(super) fn name(path: &Path) -> String {
    match &*path.to_string_lossy() {
        "-" => "stdin".to_owned(),
        path => printable(path),
    }
}
