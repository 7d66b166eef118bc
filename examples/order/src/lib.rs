//! A workflow, held to the diagram in its README.

use dfa_faults::Dfa;

/// What can happen to an order.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The payment went through.
    Pay,
    /// It did not.
    CardDeclined,
    /// The goods are in their box.
    Pack,
    /// The box has left.
    Ship,
    /// The customer gives up.
    Cancel,
}

/// How far an order has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Dfa)]
#[dfa(from = "README.md", input = Event, vars(declines = 0..=2), on(_ => refuse))]
#[dfa(feed = Order::handle, new = Order::default(), state = |order| &order.stage, observe = states)]
pub enum Stage {
    /// Waiting for payment.
    #[default]
    Placed,
    /// Waiting for the warehouse.
    Paid,
    /// Waiting for the carrier.
    Packed,
    /// On its way.
    Shipped,
    /// Given up.
    Cancelled,
}

/// An order.
#[derive(Debug, Default)]
pub struct Order {
    /// How far it has come.
    pub stage: Stage,
    declines: u8,
}

impl Order {
    /// Moves the order on.
    ///
    /// # Errors
    ///
    /// The event, if it cannot happen at this stage.
    pub fn handle(&mut self, event: Event) -> Result<(), Event> {
        self.stage = match (self.stage, event) {
            (Stage::Placed, Event::Pay) => Stage::Paid,
            (Stage::Placed, Event::CardDeclined) => {
                self.declines += 1;
                if self.declines < 3 {
                    Stage::Placed
                } else {
                    Stage::Cancelled
                }
            }
            (Stage::Paid, Event::Pack) => Stage::Packed,
            (Stage::Packed, Event::Ship) => Stage::Shipped,
            (Stage::Placed | Stage::Paid | Stage::Packed, Event::Cancel) => Stage::Cancelled,
            _ => return Err(event),
        };
        Ok(())
    }
}
