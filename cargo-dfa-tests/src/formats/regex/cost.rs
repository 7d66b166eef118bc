//! Pays in advance for the classes of an expression, since `regex-syntax` cannot be stopped.
//!
//! Under `(?i)` it looks up every char of a class, so a few thousand times `\p{Any}` takes it half
//! a minute.

use regex_syntax::ast::{Ast, ClassSet, ClassSetItem, Flag, Flags};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, HirKind};

use crate::error::Result;
use crate::formats::language::Budget;

const ALL_CHARS: usize = char::MAX as usize + 1;

struct Meter<'m> {
    pattern: &'m str,
    folds_case: bool,
    budget: &'m mut Budget,
}

pub(super) fn spend_on_classes(pattern: &str, ast: &Ast, budget: &mut Budget) -> Result<()> {
    let mut meter = Meter {
        pattern,
        folds_case: false,
        budget,
    };
    meter.ast(ast)
}

impl Meter<'_> {
    fn ast(&mut self, ast: &Ast) -> Result<()> {
        match ast {
            Ast::Flags(set) => self.set_flags(&set.flags),
            Ast::Group(group) => {
                let outside = self.folds_case;
                group.flags().into_iter().for_each(|f| self.set_flags(f));
                self.ast(&group.ast)?;
                self.folds_case = outside;
            }
            Ast::Repetition(repetition) => self.ast(&repetition.ast)?,
            Ast::Alternation(parts) => parts.asts.iter().try_for_each(|part| self.ast(part))?,
            Ast::Concat(parts) => parts.asts.iter().try_for_each(|part| self.ast(part))?,
            Ast::ClassUnicode(class) => _ = self.item(&ClassSetItem::Unicode(*class.clone()))?,
            Ast::ClassPerl(_) => _ = self.size(ast)?,
            Ast::ClassBracketed(class) => {
                let size = self.set(&class.kind)?;
                self.fold(size)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn set_flags(&mut self, flags: &Flags) {
        let state = flags.flag_state(Flag::CaseInsensitive);
        self.folds_case = state.unwrap_or(self.folds_case);
    }

    fn fold(&mut self, size: usize) -> Result<usize> {
        let size = size.min(ALL_CHARS);
        self.budget.spend(if self.folds_case { size } else { 0 })?;
        Ok(size)
    }

    /// At most how many chars are in `set`.
    fn set(&mut self, set: &ClassSet) -> Result<usize> {
        match set {
            ClassSet::Item(item) => self.item(item),
            ClassSet::BinaryOp(sides) => {
                let sizes = [self.set(&sides.lhs)?, self.set(&sides.rhs)?];
                Ok(self.fold(sizes[0])? + self.fold(sizes[1])?)
            }
        }
    }

    fn item(&mut self, item: &ClassSetItem) -> Result<usize> {
        // A class is folded before it is negated.
        let (size, is_negated) = match item {
            ClassSetItem::Empty(_) | ClassSetItem::Literal(_) => return Ok(1),
            ClassSetItem::Range(range) => {
                return Ok(range.end.c as usize - range.start.c as usize + 1);
            }
            ClassSetItem::Perl(class) => return self.size(&Ast::class_perl(class.clone())),
            ClassSetItem::Union(union) => return union.items.iter().map(|i| self.item(i)).sum(),
            ClassSetItem::Ascii(class) => (128, class.negated),
            ClassSetItem::Bracketed(class) => (self.set(&class.kind)?, class.negated),
            ClassSetItem::Unicode(class) => match self.size(&Ast::class_unicode(class.clone()))? {
                size if class.is_negated() => (ALL_CHARS - size, true),
                size => (size, false),
            },
        };
        let size = self.fold(size)?;
        Ok(if is_negated { ALL_CHARS } else { size })
    }

    /// How many chars a class with a name has. One with an unknown name is reported later.
    fn size(&mut self, class: &Ast) -> Result<usize> {
        let hir = Translator::new().translate(self.pattern, class);
        let Ok(HirKind::Class(Class::Unicode(class))) = hir.as_ref().map(|hir| hir.kind()) else {
            return Ok(1);
        };
        self.budget.spend(16 * class.ranges().len())?;
        Ok(class.iter().map(|range| range.len()).sum())
    }
}
