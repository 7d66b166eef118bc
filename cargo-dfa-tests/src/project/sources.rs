//! A rough look at a package's source, for enums that a build leaves out.
//!
//! Features, platforms and macros can all hide an enum from one build. Nothing here finds a
//! machine: it only decides whether to look further, and whether a file is surely an orphan.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use heck::ToSnakeCase;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::formats::generated::FOLDER;

/// An enum with a `dfa` attribute.
pub(crate) struct Annotated {
    pub(crate) file: PathBuf,
    /// The name of its generated file, unless a macro supplies that.
    pub(crate) stem: Option<String>,
}

pub(crate) fn annotated(package: &Package) -> Vec<Annotated> {
    Scan::of(package, |text| text.contains("dfa")).annotated
}

/// A source file from which some build of the package might get a machine with this stem.
pub(crate) fn might_declare(package: &Package, stem: &str) -> Option<PathBuf> {
    let scan = Scan::of(package, |_| true);
    let stem = stem.trim_end_matches('_');
    let declared = scan
        .annotated
        .into_iter()
        .find(|found| found.stem.as_deref() == Some(stem));
    let passed = scan.macro_words.into_iter().find(|(word, _)| word == stem);
    declared
        .map(|found| found.file)
        .or(passed.map(|(_, file)| file))
        .or(scan.opaque)
}

#[derive(Default)]
struct Scan {
    pending: Vec<PathBuf>,
    annotated: Vec<Annotated>,
    /// Names and strings that are passed to macros, in snake case.
    macro_words: BTreeSet<(String, PathBuf)>,
    /// A file that could declare anything: it cannot be read, or it builds names or code.
    opaque: Option<PathBuf>,
}

impl Scan {
    fn of(package: &Package, is_worth_reading: impl Fn(&str) -> bool) -> Self {
        let mut scan = Self::default();
        let root = package
            .manifest_path
            .parent()
            .map_or(Path::new(""), |root| root.as_std_path());
        scan.add_folder(root, root);
        for target in package
            .targets
            .iter()
            .filter(|target| !target.src_path.starts_with(root))
        {
            scan.add_folder(
                root,
                target
                    .src_path
                    .parent()
                    .map_or(root, |folder| folder.as_std_path()),
            );
        }
        let mut seen = BTreeSet::new();
        while let Some(file) = scan.pending.pop() {
            if !file.canonicalize().is_ok_and(|real| seen.insert(real)) {
                continue;
            }
            let text = fs::read_to_string(&file).ok();
            if text.as_deref().is_none_or(&is_worth_reading) {
                match text.and_then(|text| text.parse().ok()) {
                    Some(tokens) => scan.read(&file, tokens, false),
                    None => scan.opaque = Some(file),
                }
            }
        }
        scan
    }

    /// Queues the Rust files in a folder, but not other packages, build output or generated tests.
    fn add_folder(&mut self, root: &Path, folder: &Path) {
        let mut folders = vec![folder.to_owned()];
        let mut seen = BTreeSet::new();
        while let Some(folder) = folders.pop() {
            let Ok(entries) = fs::read_dir(&folder) else {
                self.opaque = Some(folder);
                continue;
            };
            for path in entries.flatten().map(|entry| entry.path()) {
                let is_hidden = path
                    .file_name()
                    .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
                let is_apart = || {
                    ["Cargo.toml", "CACHEDIR.TAG"]
                        .iter()
                        .any(|mark| path.join(mark).exists())
                };
                if path.extension().is_some_and(|extension| extension == "rs") {
                    self.pending.push(path);
                } else if path.is_dir()
                    && !is_hidden
                    && !is_apart()
                    && path != root.join(FOLDER)
                    && path.canonicalize().is_ok_and(|real| seen.insert(real))
                {
                    folders.push(path);
                }
            }
        }
        self.pending.sort();
    }

    fn read(&mut self, file: &Path, tokens: TokenStream, is_in_macro: bool) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        // The words in the attributes of the item that is being read.
        let mut attributes = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let before = |distance| index.checked_sub(distance).map(|index| &tokens[index]);
            let next = tokens.get(index + 1);
            match token {
                TokenTree::Group(group) => {
                    if is(before(1), "#") {
                        flatten(group.stream(), &mut attributes);
                    } else if group.delimiter() == Delimiter::Brace {
                        attributes.clear();
                    }
                    let is_call = is(before(1), "!") && before(2).is_some_and(may_declare_items);
                    let is_definition = is(before(3), "macro_rules");
                    self.read(
                        file,
                        group.stream(),
                        is_in_macro || is_call || is_definition,
                    );
                }
                TokenTree::Ident(word) if word == "enum" => {
                    self.add_enum(file, &std::mem::take(&mut attributes), next)
                }
                // `Door::Closed` uses an enum, and cannot declare it.
                TokenTree::Ident(_) if is(next, ":") && is(tokens.get(index + 2), ":") => {}
                TokenTree::Ident(word) if is_in_macro => {
                    self.macro_words
                        .insert((snake(&word.to_string()), file.into()));
                }
                TokenTree::Literal(literal) => {
                    let literal = literal.to_string();
                    let text = literal.trim_matches('"');
                    if text == "OUT_DIR" {
                        self.opaque = Some(file.into());
                    } else if is(before(2), "path")
                        || is_in_macro && tokens.len() == 1 && text.ends_with(".rs")
                    {
                        self.pending
                            .extend(Some(file.with_file_name(text)).filter(|path| path.is_file()));
                    } else if is_in_macro {
                        self.macro_words.insert((snake(text), file.into()));
                    }
                }
                _ => {}
            }
        }
    }

    fn add_enum(&mut self, file: &Path, attributes: &[String], name: Option<&TokenTree>) {
        if !attributes.iter().any(|word| word == "dfa" || word == "Dfa") {
            return;
        }
        if matches!(name, Some(TokenTree::Group(_))) {
            self.opaque = Some(file.into());
        }
        // A `name` inside `cfg_attr` may or may not apply.
        let renamed = attributes
            .array_windows()
            .filter(|[key, equals, _]| key == "name" && equals == "=");
        let mut names: Vec<_> = renamed.map(|[_, _, name]| name.clone()).collect();
        if names.is_empty() || attributes.iter().any(|word| word == "cfg_attr") {
            names.extend(name.map(TokenTree::to_string));
        }
        let stems = names
            .iter()
            .map(|name| Some(snake(name)).filter(|stem| !stem.is_empty()));
        self.annotated.extend(stems.map(|stem| Annotated {
            file: file.into(),
            stem,
        }));
    }
}

/// Whether this names a macro, and not one of the everyday ones that make expressions.
fn may_declare_items(token: &TokenTree) -> bool {
    const EXPRESSIONS: &[&str] = &[
        "assert",
        "assert_eq",
        "assert_ne",
        "dbg",
        "eprintln",
        "format",
        "if",
        "matches",
        "panic",
        "print",
        "println",
        "unreachable",
        "vec",
        "while",
        "write",
        "writeln",
    ];
    matches!(token, TokenTree::Ident(name) if !EXPRESSIONS.iter().any(|known| name == known))
}

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

fn flatten(tokens: TokenStream, words: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => flatten(group.stream(), words),
            _ => words.push(token.to_string()),
        }
    }
}

pub(crate) fn snake(name: &str) -> String {
    name.trim_start_matches("r#").to_snake_case()
}
