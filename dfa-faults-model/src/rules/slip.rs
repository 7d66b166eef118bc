//! The fault model of a machine with variables: one wrong rule, at every value at once.

use core::fmt::{self, Display, Formatter};

use super::replay::Replay;
use crate::display::from_fn;
use crate::fault::{Fault, FaultList};
use crate::heap::Heap;
use crate::index::{Input, State};
use crate::list::List;
use crate::options::{FaultKind, FaultKinds, Observe};
use crate::spec::declared::Next;
use crate::spec::variables::{Assignment, Guard, Operand, Update, Variables};
use crate::table::Target;

/// One way in which the code differs from the rules. A rule is given by its place in
/// [`Spec::rules`](crate::Spec::rules), and a guard or its part by that in [`Variables::guards`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slip {
    /// A fault of a state, or of a cell whichever of its rules applies.
    Table(Fault),
    /// A fault of a cell where this rule applies.
    Cell(usize, Fault),
    /// A rule that covers several cells has this target in all of them.
    Target(usize, Next),
    /// A guard, or a part of one, is wrong.
    Guard(usize, GuardSlip),
    /// The update of this rule at this place is wrong.
    Update(usize, usize, UpdateSlip),
}

/// How a guard, or a part of one, is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum GuardSlip {
    /// The right side of a comparison is off by this much.
    Off(i8),
    /// A comparison has its sides swapped.
    Mirrored,
    /// It holds where it should not, and the reverse.
    Negated,
    /// It always has this value, as it has when it is left out.
    Always(bool),
}

/// How an update is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UpdateSlip {
    /// It does not happen.
    Lost,
    /// It happens twice.
    Doubled,
    /// Its right side is off by this much.
    Off(i8),
    /// A flag gets the other value.
    Negated,
}

impl Slip {
    /// Its family. A wrong guard of `accept if` counts as a wrong rule too, since nothing but the
    /// verdict may depend on a variable.
    pub fn kind(self) -> FaultKind {
        match self {
            Self::Table(fault) | Self::Cell(_, fault) => fault.kind(),
            Self::Target(..) | Self::Guard(..) | Self::Update(..) => FaultKind::Transition,
        }
    }

    /// The fault of the table that it is, if it is one.
    pub fn fault(self) -> Option<Fault> {
        match self {
            Self::Table(fault) | Self::Cell(_, fault) => Some(fault),
            Self::Target(..) | Self::Guard(..) | Self::Update(..) => None,
        }
    }
}

impl<H: Heap> Replay<'_, H> {
    /// The slips of these kinds, detectable or not: those of guards, of updates and of whole rules,
    /// and then those of cells and states.
    pub fn slips(&self, observe: Observe, kinds: FaultKinds) -> List<H, Slip> {
        let (spec, faults) = (self.spec, FaultList::new(self, observe, kinds));
        let mut slips = List::default();
        let mut cells: List<H, List<H, (State, Input)>> =
            spec.rules.iter().map(|_| List::default()).collect();
        for (q, a) in spec
            .all_states()
            .flat_map(|q| self.inputs().map(move |a| (q, a)))
        {
            for &rule in self.rules(q, a) {
                cells[rule].push((q, a));
            }
        }
        if kinds.contains(FaultKind::Transition) {
            for (guard, _) in spec.guards() {
                slips.push(Slip::Guard(guard, GuardSlip::Always(false)));
                spec.variables
                    .add_guard_slips(guard, Some(true), &mut slips);
            }
            for (index, rule) in spec.rules.iter().enumerate() {
                for (place, &update) in rule.updates.iter().enumerate() {
                    let wrongs = spec.variables.update_slips(update);
                    slips.extend(wrongs.map(|wrong| Slip::Update(index, place, wrong)));
                }
                let targets = self.wrong_targets(index, &cells[index], observe);
                slips.extend(targets.into_iter().map(|next| Slip::Target(index, next)));
            }
        }
        for (index, (rule, cells)) in spec.rules.iter().zip(cells).enumerate() {
            for (q, a) in cells {
                let faults = faults.of_transition(q, a, rule.transition(q));
                slips.extend(faults.map(|fault| Slip::Cell(index, fault)));
            }
        }
        let of_states = spec.all_states().flat_map(|q| faults.of_state(q));
        slips.extend(of_states.map(Slip::Table));
        slips
    }

    /// The targets that are wrong in some of a rule's `cells`, if it has several.
    fn wrong_targets(
        &self,
        rule: usize,
        cells: &[(State, Input)],
        observe: Observe,
    ) -> List<H, Next> {
        let rule = &self.spec.rules[rule];
        let faults = FaultList::new(self, observe, FaultKinds::default());
        let mut targets = List::<H, Next>::default();
        let (&[first, .., last], false) = (cells, rule.next == Next::Unspecified) else {
            return targets;
        };
        for (q, a) in [first, last] {
            for fault in faults.of_transition(q, a, rule.transition(q)) {
                let next = match fault {
                    Fault::Transition(_, _, Target::State(state)) => Next::State(state),
                    Fault::Transition(..) => Next::Reject,
                    Fault::Panics(..) => Next::Panic,
                    _ => continue,
                };
                if !targets.contains(&next) {
                    targets.push(next);
                }
            }
        }
        targets.extend((first.0 != last.0 && rule.next != Next::Stay).then_some(Next::Stay));
        targets
    }

    /// `file:line` of what a slip makes wrong.
    pub fn place_of(&self, slip: Slip) -> &str {
        let spec = self.spec;
        match slip {
            Slip::Cell(rule, _) | Slip::Target(rule, _) | Slip::Update(rule, ..) => {
                &spec.rules[rule].at
            }
            Slip::Guard(part, _) => spec.place_of_guard(part),
            Slip::Table(Fault::Accepting(q) | Fault::StateOutput(q)) => &spec.variant(q).at,
            Slip::Table(fault) => match fault.cell() {
                Some((q, a)) => &spec.rules[self.last_rule(q, a)].at,
                None => &spec.variant(spec.initial).at,
            },
        }
    }

    /// A slip of a guard, an update or a whole rule in words, such as "`n < 3` behaves as `n < 4`".
    /// It is empty for a [fault](Slip::fault), which has words of its own.
    pub fn describe(&self, slip: Slip) -> impl Display + '_ {
        let (spec, variables) = (self.spec, &self.spec.variables);
        from_fn(move |f| match slip {
            Slip::Table(_) | Slip::Cell(..) => Ok(()),
            Slip::Target(rule, wrong) => {
                let [right, wrong] =
                    [spec.rules[rule].next, wrong].map(|next| spec.spell_next(next));
                write!(f, "`=> {right}` behaves as `=> {wrong}`")
            }
            Slip::Guard(part, wrong) => variables.describe_guard(f, part, wrong),
            Slip::Update(rule, place, wrong) => {
                variables.describe_update(f, spec.rules[rule].updates[place], wrong)
            }
        })
    }
}

impl<H: Heap> Variables<H> {
    /// Adds the slips of a guard and its parts. `absent` is its value when it is left out.
    fn add_guard_slips(&self, guard: usize, absent: Option<bool>, slips: &mut List<H, Slip>) {
        let mut add = |wrong| slips.push(Slip::Guard(guard, wrong));
        absent.map(GuardSlip::Always).into_iter().for_each(&mut add);
        match self.guards[guard] {
            Guard::Compare(left, comparison, right) => {
                if !self.is_flag(left) && !self.is_flag(right) {
                    [GuardSlip::Off(1), GuardSlip::Off(-1)]
                        .into_iter()
                        .for_each(&mut add);
                }
                if comparison.mirrored() != comparison {
                    add(GuardSlip::Mirrored);
                }
                add(GuardSlip::Negated);
            }
            Guard::Flag(_) => add(GuardSlip::Negated),
            Guard::Not(part) => {
                // Negating a comparison or a flag is the same as leaving out the `!` before it.
                if matches!(self.guards[part], Guard::And(..) | Guard::Or(..)) {
                    add(GuardSlip::Negated);
                }
                self.add_guard_slips(part, None, slips);
            }
            Guard::And(left, right) | Guard::Or(left, right) => {
                let absent = Some(matches!(self.guards[guard], Guard::And(..)));
                self.add_guard_slips(left, absent, slips);
                self.add_guard_slips(right, absent, slips);
            }
        }
    }

    fn is_flag(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Variable(variable) if self.declared[variable].is_flag)
    }

    fn update_slips(&self, update: Update) -> impl Iterator<Item = UpdateSlip> + '_ {
        use UpdateSlip::{Doubled, Lost, Negated, Off};
        let is_one = |constant: usize| self.constants[constant].value == 1;
        let slips: &[UpdateSlip] = match (update.assignment, update.operand) {
            _ if self.declared[update.variable].is_flag => &[Lost, Negated],
            (Assignment::Set, _) => &[Lost, Off(1), Off(-1)],
            // A step of one that is off by one is lost or doubled.
            (_, Operand::Constant(constant)) if is_one(constant) => &[Lost, Doubled],
            _ => &[Lost, Doubled, Off(1), Off(-1)],
        };
        slips.iter().copied()
    }

    fn describe_guard(&self, f: &mut Formatter, part: usize, wrong: GuardSlip) -> fmt::Result {
        let text = self.spell_guard(part);
        let (left, comparison, right, offset) = match (wrong, self.guards[part]) {
            (GuardSlip::Always(value), _) => return write!(f, "`{text}` behaves as `{value}`"),
            (GuardSlip::Off(by), Guard::Compare(left, op, right)) => (left, op, right, by.into()),
            (GuardSlip::Mirrored, Guard::Compare(left, op, right)) => {
                (left, op.mirrored(), right, 0)
            }
            (_, Guard::Compare(left, op, right)) => (left, op.negated(), right, 0),
            (_, Guard::Not(inner)) => {
                return write!(f, "`{text}` behaves as `{}`", self.spell_guard(inner));
            }
            _ => return write!(f, "`{text}` behaves as `!{text}`"),
        };
        let (left, right) = (
            self.spell_operand(left, 0),
            self.spell_operand(right, offset),
        );
        write!(
            f,
            "`{text}` behaves as `{left} {} {right}`",
            comparison.symbol()
        )
    }

    fn describe_update(&self, f: &mut Formatter, update: Update, wrong: UpdateSlip) -> fmt::Result {
        write!(f, "`{}` ", self.spell_update(update))?;
        match wrong {
            UpdateSlip::Lost if update.assignment == Assignment::Set => f.write_str("is forgotten"),
            UpdateSlip::Lost => f.write_str("is lost"),
            UpdateSlip::Doubled => f.write_str("is done twice"),
            UpdateSlip::Off(by) => {
                write!(
                    f,
                    "behaves as `{}`",
                    self.spell_update_by(update, by.into())
                )
            }
            UpdateSlip::Negated => f.write_str("sets the other value"),
        }
    }
}
