//! Reads a crate into its modules, each with what it defines and the paths that it mentions.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ExprLit, Item, ItemMod, ItemUse, Lit, Macro, Meta, UseTree};

/// The segments of a path. That of a module starts below the crate's root.
pub(crate) type Segments = Vec<String>;

pub(crate) type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub(crate) struct Module {
    /// The module whose file holds this one: itself, unless it is inline.
    pub(crate) home: Segments,
    pub(crate) file: PathBuf,
    pub(crate) items: BTreeSet<String>,
    /// The name that each `use` brings in, and its path.
    pub(crate) imports: Vec<(String, Segments)>,
    pub(crate) globs: Vec<Segments>,
    /// Every path in its code and in its `use` trees.
    pub(crate) mentions: BTreeSet<Segments>,
}

/// Reads the crate with this root file. Modules under `#[cfg(test)]` are left out.
pub(crate) fn read(root: &Path) -> Modules {
    let mut modules = Modules::new();
    read_file(&mut modules, Vec::new(), root, root.parent().unwrap());
    modules
}

fn read_file(modules: &mut Modules, name: Segments, file: &Path, folder: &Path) {
    let place = file.display();
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{place}: {error}"));
    let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{place}: {error}"));
    let mut reader = Reader {
        modules,
        home: name.clone(),
        name,
        file,
        folder: folder.into(),
    };
    reader.module();
    reader.visit_file(&syntax);
}

struct Reader<'r> {
    modules: &'r mut Modules,
    name: Segments,
    home: Segments,
    file: &'r Path,
    /// Where the files of the current module's children are.
    folder: PathBuf,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        let new = || Module {
            home: self.home.clone(),
            file: self.file.into(),
            ..Module::default()
        };
        self.modules.entry(self.name.clone()).or_insert_with(new)
    }

    fn use_tree(&mut self, tree: &UseTree, mut path: Segments) {
        let (last, name) = match tree {
            UseTree::Path(tree) => {
                path.push(tree.ident.to_string());
                return self.use_tree(&tree.tree, path);
            }
            UseTree::Group(group) => {
                let trees = group.items.iter();
                return trees.for_each(|tree| self.use_tree(tree, path.clone()));
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(tree) => (&tree.ident, None),
            UseTree::Rename(tree) => (&tree.ident, Some(tree.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        let name = name.or(path.last().cloned()).unwrap_or_default();
        self.module().mentions.insert(path.clone());
        self.module().imports.push((name, path));
    }

    /// Finds the paths among the tokens of a macro, which have no syntax tree.
    fn tokens(&mut self, tokens: TokenStream) {
        let (mut paths, mut colons) = (Vec::<Segments>::new(), 0);
        for token in tokens {
            match (&token, paths.last_mut()) {
                (TokenTree::Ident(word), Some(path)) if colons == 2 => path.push(word.to_string()),
                (TokenTree::Ident(word), _) => paths.push(vec![word.to_string()]),
                (TokenTree::Group(group), _) => self.tokens(group.stream()),
                _ => {}
            }
            let is_colon = matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':');
            colons = if is_colon { colons + 1 } else { 0 };
        }
        self.module().mentions.extend(paths);
    }
}

impl<'ast> Visit<'ast> for Reader<'_> {
    fn visit_item(&mut self, item: &'ast Item) {
        let name = match item {
            Item::Const(item) => Some(&item.ident),
            Item::Enum(item) => Some(&item.ident),
            Item::Fn(item) => Some(&item.sig.ident),
            Item::Macro(item) => item.ident.as_ref(),
            Item::Static(item) => Some(&item.ident),
            Item::Struct(item) => Some(&item.ident),
            Item::Trait(item) => Some(&item.ident),
            Item::Type(item) => Some(&item.ident),
            Item::Union(item) => Some(&item.ident),
            _ => None,
        };
        self.module().items.extend(name.map(ToString::to_string));
        // An exported macro has its path at the root, wherever it is defined.
        let is_exported =
            matches!(item, Item::Macro(item) if attribute(&item.attrs, "macro_export").is_some());
        if let Some(name) = name.filter(|_| is_exported) {
            let path = [&["crate".into()], &self.name[..], &[name.to_string()]].concat();
            let root = self.modules.entry(Segments::new()).or_default();
            root.imports.push((name.to_string(), path));
        }
        visit::visit_item(self, item);
    }

    fn visit_item_mod(&mut self, item: &'ast ItemMod) {
        let condition = attribute(&item.attrs, "cfg");
        if matches!(condition, Some(Meta::List(list)) if list.tokens.to_string() == "test") {
            return;
        }
        let name = item.ident.to_string();
        let folder = self.folder.join(name.trim_start_matches("r#"));
        self.name.push(name);
        if let Some((_, items)) = &item.content {
            let outer = std::mem::replace(&mut self.folder, folder);
            self.module();
            items.iter().for_each(|item| self.visit_item(item));
            self.folder = outer;
        } else if let Some(Meta::NameValue(syn::MetaNameValue {
            value:
                Expr::Lit(ExprLit {
                    lit: Lit::Str(path),
                    ..
                }),
            ..
        })) = attribute(&item.attrs, "path")
        {
            let file = self.file.with_file_name(path.value());
            read_file(
                self.modules,
                self.name.clone(),
                &file,
                file.parent().unwrap(),
            );
        } else {
            let file = Some(folder.with_extension("rs")).filter(|file| file.exists());
            let file = file.unwrap_or_else(|| folder.join("mod.rs"));
            read_file(self.modules, self.name.clone(), &file, &folder);
        }
        self.name.pop();
    }

    fn visit_item_use(&mut self, item: &'ast ItemUse) {
        if item.leading_colon.is_none() {
            self.use_tree(&item.tree, Segments::new());
        }
    }

    fn visit_visibility(&mut self, _: &'ast syn::Visibility) {}

    fn visit_path(&mut self, path: &'ast syn::Path) {
        if path.leading_colon.is_none() {
            let segments = path.segments.iter().map(|it| it.ident.to_string());
            self.module().mentions.insert(segments.collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &'ast Macro) {
        // The paths in quoted code are those of another crate.
        let name = call.path.segments.last().map(|it| it.ident.to_string());
        if !name.is_some_and(|name| name.contains("quote")) {
            self.tokens(call.tokens.clone());
        }
        self.visit_path(&call.path);
    }
}

fn attribute<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Meta> {
    let mut all = attributes.iter().map(|attribute| &attribute.meta);
    all.find(|meta| meta.path().is_ident(name))
}
