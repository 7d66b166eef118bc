//! Reads the tokens of one file, whatever `cfg` says of them.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::attributes::{Attributes, arguments, is, is_group, string};
use super::findings::{Annotated, Module, Scan};

/// Words that are followed by `!` and brackets, but never declare an item.
const EXPRESSIONS: &str = "assert assert_eq assert_ne dbg eprintln format if include_bytes \
    include_str matches panic print println return unreachable vec while write writeln";
/// The deepest nesting of brackets that is followed.
const MAX_DEPTH: usize = 200;
const UNFOLLOWED: &str = "brings in source that cannot be found";

pub(super) struct Reader<'s> {
    pub(super) scan: &'s mut Scan,
    pub(super) module: &'s Module,
    /// The folder of the package.
    pub(super) root: &'s Path,
}

/// Where in a file some tokens stand.
#[derive(Clone, Default)]
struct Scope {
    /// The folders that the inline modules around them may stand for. Empty outside any.
    folders: Vec<PathBuf>,
    /// Whether they are the arguments or the body of a macro.
    is_in_macro: bool,
    /// The name of the macro whose body they are. That of a procedural one is unknown, and empty.
    definition: Option<String>,
    is_in_attribute: bool,
    may_be_rewritten: bool,
    depth: usize,
}

impl Reader<'_> {
    pub(super) fn read(&mut self, tokens: TokenStream) {
        self.read_in(tokens, &Scope::default());
    }

    fn read_in(&mut self, tokens: TokenStream, scope: &Scope) {
        if scope.depth > MAX_DEPTH {
            return self.doubt("is nested too deeply to be read");
        }
        let tokens = Vec::from_iter(tokens);
        // Those of the item that is being read.
        let mut attributes = Attributes::default();
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            match token {
                TokenTree::Group(group) => self.group(group, before, &mut attributes, scope),
                TokenTree::Literal(_) => self.literal(token, scope),
                _ if is(token, ";") => attributes = Attributes::default(),
                _ if is(token, "enum") || is(token, "struct") => {
                    self.item(after, &attributes, scope)
                }
                _ if is(token, "mod") => self.declaration(after, &attributes, scope),
                _ if is(token, "include") => self.include(after, scope),
                TokenTree::Ident(word) if scope.is_in_macro => {
                    self.word_in_macro(&word.to_string(), before, after, scope);
                }
                _ => {}
            }
        }
    }

    fn group(
        &mut self,
        group: &Group,
        before: &[TokenTree],
        attributes: &mut Attributes,
        outer: &Scope,
    ) {
        // Comments are no code, although they come as `#[doc = "..."]`.
        let mut tokens = group.stream().into_iter();
        if ["doc", "="]
            .iter()
            .all(|text| tokens.next().is_some_and(|token| is(&token, text)))
            && group.delimiter() == Delimiter::Bracket
        {
            return;
        }
        let mut scope = outer.clone();
        scope.depth += 1;
        match before {
            [.., hash] if is(hash, "#") && group.delimiter() == Delimiter::Bracket => {
                attributes.add(group.stream());
                if attributes.has("path") && scope.definition.is_some() {
                    self.add_loader(&scope);
                }
                scope.is_in_attribute = true;
            }
            [.., keyword, bang, name] if is(keyword, "macro_rules") && is(bang, "!") => {
                scope.is_in_macro = true;
                scope.definition.get_or_insert(name.to_string());
            }
            [.., TokenTree::Ident(name), bang] if is(bang, "!") => {
                let name = name.to_string();
                scope.is_in_macro |= !EXPRESSIONS.split(' ').any(|known| known == name);
                if name.contains("quote") {
                    scope.definition.get_or_insert_default();
                }
                let caller = outer.definition.clone().unwrap_or_default();
                let calls = self.scan.macros.calls.entry(caller).or_default();
                calls.insert(name);
            }
            [.., keyword, name] if is(keyword, "mod") => {
                scope.folders = self.inline_folders(&name.to_string(), attributes, outer);
                scope.may_be_rewritten |= attributes.may_rewrite();
            }
            _ => {}
        }
        self.read_in(group.stream(), &scope);
        if group.delimiter() == Delimiter::Brace {
            *attributes = Attributes::default();
        }
    }

    /// An enum or a struct, from its name on.
    fn item(&mut self, tokens: &[TokenTree], attributes: &Attributes, scope: &Scope) {
        if let Some(name) = tokens.first().filter(|_| attributes.has("dfa")) {
            let stems = attributes.stems(name);
            if stems.is_none() {
                self.add_template();
            }
            self.scan.annotated.push(Annotated {
                file: self.module.file.clone(),
                stems: stems.unwrap_or_default(),
                may_be_renamed: scope.may_be_rewritten || attributes.may_rewrite(),
                is_conditional: attributes.is_conditional("dfa"),
            });
        }
    }

    /// What follows `mod`. An inline module is read when its braces come.
    fn declaration(&mut self, tokens: &[TokenTree], attributes: &Attributes, scope: &Scope) {
        let is_end = |token: &&TokenTree| is(token, ";") || is_group(token, Delimiter::Brace);
        if !tokens.iter().find(is_end).is_some_and(|end| is(end, ";")) {
            return;
        }
        if scope.definition.is_some() {
            return self.add_loader(scope);
        }
        let Some((paths, may_be_usual)) = attributes.paths() else {
            return self.doubt(UNFOLLOWED);
        };
        let is_certain = self.module.is_certain;
        let mut modules: Vec<Module> = Vec::new();
        for path in paths {
            let files = self.bases(scope).into_iter().map(|base| base.join(&path));
            modules.extend(files.map(|file| Module::at(file, is_certain)));
        }
        for folder in self.folders(scope).iter().filter(|_| may_be_usual) {
            modules.extend(Module::called(&tokens[0].to_string(), folder, is_certain));
        }
        if modules.is_empty() && is_certain {
            self.doubt(UNFOLLOWED);
        }
        self.scan.pending.extend(modules);
    }

    /// What follows the word `include`.
    fn include(&mut self, tokens: &[TokenTree], scope: &Scope) {
        match tokens {
            [bang, ..] if is(bang, "!") && scope.definition.is_some() => self.add_loader(scope),
            [bang, group, ..] if is(bang, "!") => {
                let arguments = arguments(std::slice::from_ref(group));
                match arguments.first().and_then(|path| self.evaluate(path, 0)) {
                    Some(path) => {
                        let file = self.beside().join(path);
                        let module = Module::at(file, self.module.is_certain);
                        self.scan.pending.push(module);
                    }
                    None => self.doubt(UNFOLLOWED),
                }
            }
            [keyword, ..] if is(keyword, "as") => self.doubt("may rename `include!`"),
            _ => {}
        }
    }

    /// The value of a string that is made of literals, `concat!` and the package's folder.
    fn evaluate(&self, tokens: &[TokenTree], depth: usize) -> Option<String> {
        let [.., name, bang, group] = tokens else {
            return string(tokens.first().filter(|_| tokens.len() == 1)?);
        };
        if !is(bang, "!") || depth > MAX_DEPTH {
            return None;
        }
        let arguments = arguments(std::slice::from_ref(group));
        let mut values = arguments.iter().map(|part| self.evaluate(part, depth + 1));
        if is(name, "concat") {
            return values.collect();
        }
        let is_root = is(name, "env") && values.next()?? == "CARGO_MANIFEST_DIR";
        self.root.to_str().filter(|_| is_root).map(Into::into)
    }

    /// A macro may make an attribute of `dfa(...)`, and a module of any name.
    fn word_in_macro(
        &mut self,
        word: &str,
        before: &[TokenTree],
        after: &[TokenTree],
        scope: &Scope,
    ) {
        let is_function = |last: &TokenTree| is(last, ".") || is(last, "fn") || is(last, ":");
        let has_arguments = |next: &TokenTree| is_group(next, Delimiter::Parenthesis);
        if word == "dfa"
            && after.first().is_some_and(has_arguments)
            && !before.last().is_some_and(is_function)
        {
            self.add_template();
        }
        if scope.definition.is_none() {
            for folder in self.folders(scope) {
                let modules = Module::called(word, &folder, false);
                self.scan.pending.extend(modules);
            }
        }
    }

    /// A macro may parse a string as code, or read the file that it names.
    fn literal(&mut self, token: &TokenTree, scope: &Scope) {
        let Some(text) = string(token) else {
            return;
        };
        if text.contains("dfa(") && text.contains("#[") {
            self.add_template();
        }
        if text.ends_with(".rs") && (scope.is_in_macro || scope.is_in_attribute) {
            let files = [self.beside(), self.root].map(|base| base.join(&text));
            let modules = files.map(|file| Module::at(file, false));
            self.scan.pending.extend(modules);
        }
    }

    /// The folder of the file.
    fn beside(&self) -> &Path {
        self.module.file.parent().unwrap_or(Path::new(""))
    }

    /// Where the file of `mod name;` is.
    fn folders(&self, scope: &Scope) -> Vec<PathBuf> {
        match &scope.folders[..] {
            [] => vec![self.module.folder.clone()],
            folders => folders.into(),
        }
    }

    /// What a `path` attribute is relative to.
    fn bases(&self, scope: &Scope) -> Vec<PathBuf> {
        match &scope.folders[..] {
            [] => vec![self.beside().into()],
            folders => folders.into(),
        }
    }

    /// The folders that `mod name { ... }` may stand for.
    fn inline_folders(
        &mut self,
        name: &str,
        attributes: &Attributes,
        scope: &Scope,
    ) -> Vec<PathBuf> {
        let (paths, may_be_usual) = attributes.paths().unwrap_or_else(|| {
            self.doubt(UNFOLLOWED);
            (Vec::new(), true)
        });
        let mut folders: Vec<PathBuf> = Vec::new();
        for path in paths {
            folders.extend(self.bases(scope).iter().map(|base| base.join(&path)));
        }
        let usual = self.folders(scope).into_iter().filter(|_| may_be_usual);
        folders.extend(usual.map(|folder| folder.join(name.trim_start_matches("r#"))));
        // Each conditional `path` multiplies them.
        if folders.len() > MAX_DEPTH {
            self.doubt(UNFOLLOWED);
            folders.truncate(1);
        }
        folders
    }

    fn add_template(&mut self) {
        let template = &mut self.scan.macros.template;
        template.get_or_insert_with(|| self.module.file.clone());
    }

    fn add_loader(&mut self, scope: &Scope) {
        let name = scope.definition.clone().unwrap_or_default();
        let loaders = &mut self.scan.macros.loaders;
        loaders.insert(name, self.module.file.clone());
    }

    fn doubt(&mut self, cause: &'static str) {
        self.scan.add_doubt(&self.module.file, cause);
    }
}
