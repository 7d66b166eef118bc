//! Follows a path, through every `use`, to the module that defines what it names.

use std::collections::BTreeSet;

use crate::modules::{Modules, Segments};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    Module(Segments),
    /// Something that this module defines, or a part of that, such as a variant.
    ItemOf(Segments),
    /// Something of another crate.
    Foreign,
}

/// The modules whose items the module `from` uses, each with a path that shows it.
pub(crate) fn dependencies(modules: &Modules, from: &Segments) -> Vec<(Segments, String)> {
    let mut resolver = Resolver {
        modules,
        active: BTreeSet::new(),
    };
    let mut found = Vec::new();
    // To name a module is not yet to use it. The paths that go on from that name are.
    for path in &modules[from].mentions {
        for meaning in resolver.path(from, path) {
            if let Meaning::ItemOf(module) = meaning {
                found.push((module, path.join("::")));
            }
        }
    }
    // A glob may bring in a trait, which is then used without a name.
    for path in &modules[from].globs {
        for meaning in resolver.path(from, path) {
            match meaning {
                Meaning::ItemOf(module) | Meaning::Module(module)
                    if !modules[&module].items.is_empty() =>
                {
                    found.push((module, path.join("::") + "::*"))
                }
                _ => {}
            }
        }
    }
    found
}

struct Resolver<'m> {
    modules: &'m Modules,
    /// The names that are being looked up. Imports may lead back to one, as in `use a::a`.
    active: BTreeSet<(Segments, String)>,
}

impl Resolver<'_> {
    /// A path has several meanings if a module and a function share a name.
    fn path(&mut self, from: &Segments, path: &[String]) -> BTreeSet<Meaning> {
        let mut meanings = BTreeSet::from([Meaning::Module(from.clone())]);
        for (index, name) in path.iter().enumerate() {
            let is_module = |meaning: &Meaning| matches!(meaning, Meaning::Module(_));
            if meanings.iter().any(is_module) {
                meanings.retain(is_module);
            }
            for meaning in std::mem::take(&mut meanings) {
                let Meaning::Module(module) = meaning else {
                    meanings.insert(meaning);
                    continue;
                };
                let found = self.name(&module, name);
                // What a module has under no known name, a macro has defined there.
                if found.is_empty() && index > 0 {
                    meanings.insert(Meaning::ItemOf(module));
                }
                meanings.extend(found);
            }
        }
        meanings
    }

    fn name(&mut self, within: &Segments, name: &str) -> BTreeSet<Meaning> {
        let ancestor = |depth: usize| BTreeSet::from([Meaning::Module(within[..depth].into())]);
        match name {
            "crate" => return ancestor(0),
            "super" => return ancestor(within.len().saturating_sub(1)),
            "self" => return ancestor(within.len()),
            _ => {}
        }
        let (module, mut found) = (&self.modules[within], BTreeSet::new());
        let child = [&within[..], &[name.into()]].concat();
        if self.modules.contains_key(&child) {
            found.insert(Meaning::Module(child));
        }
        if module.items.contains(name) {
            found.insert(Meaning::ItemOf(within.clone()));
        }
        let key = (within.clone(), name.to_owned());
        if !self.active.insert(key.clone()) {
            return found;
        }
        for (_, path) in module.imports.iter().filter(|(alias, _)| alias == name) {
            let meanings = self.path(within, path);
            found.extend(meanings.is_empty().then_some(Meaning::Foreign));
            found.extend(meanings);
        }
        if found.is_empty() {
            for glob in &module.globs {
                for meaning in self.path(within, glob) {
                    if let Meaning::Module(source) = meaning {
                        found.extend(self.name(&source, name));
                    }
                }
            }
        }
        self.active.remove(&key);
        found
    }
}
