//! What a proven transaction did, and whether it made a payment.

use quorate::Entry;
use quorate::wallet::{Address, Body, Call, Event};
use serde_json::{Value, json};

use super::words::{amount, parse, parse_asset};
use crate::args::PaymentArgs;
use crate::failure::{Code, Failure};
use crate::output::text::{GOOD, WARN, field, headline, long_hex, paint};
use crate::output::{Report, json};

/// What `include` tells of a transaction besides its hash.
pub struct Details(Option<Payment>);

#[derive(Clone, Copy)]
struct Payment {
    to: Address,
    asset: Option<Address>,
    least: u128,
}

impl Details {
    pub fn asked(args: &PaymentArgs) -> Result<Self, Failure> {
        let (Some(to), Some(least)) = (&args.paid_to, args.amount) else { return Ok(Self(None)) };
        let (to, asset) = (parse("--paid-to", to)?, parse_asset(args.asset.as_deref())?);
        Ok(Self(Some(Payment { to, asset, least })))
    }

    /// Adds the call and the events, where the proof has them.
    pub fn show(&self, entry: &Entry, report: &mut Report) {
        if let Some(body) = entry.body() {
            report.add(json!({ "transaction": body_json(&body) }), &body_text(&body));
        }
        if let Some(events) = entry.events() {
            let json: Value = events.iter().map(event_json).collect();
            report
                .add(json!({ "events": json }), &events.iter().map(event_text).collect::<String>());
        }
    }

    /// A script goes by the exit status, so a payment that was not made is a refusal.
    pub fn judge(&self, entry: &Entry, report: &mut Report) {
        let Some(Payment { to, asset, least }) = self.0 else { return };
        let paid = match entry.paid(to, asset, least) {
            Ok(paid) => paid,
            Err(error) => return report.fail(error.into()),
        };
        // Where an event does not name its coin, only a bound on the sum is known.
        let received = entry.received(to, asset).ok();
        report.add(json!({ "paid": paid, "received": json::optional(received) }), "");
        let in_words = |sum| amount(sum, asset, entry.commit().network());
        if paid {
            let sum = received.map_or(format!("at least {}", in_words(least)), in_words);
            let verdict = headline(GOOD, "Paid", format!("{to} received {sum}"));
            report.add(json!({}), &format!("\n{verdict}"));
        } else {
            let sum = received.map(|sum| in_words(sum) + ", which is ").unwrap_or_default();
            let reason = format!("{to} received {sum}less than {least}");
            report.fail(Failure::new(Code::NotPaid, reason));
        }
    }
}

fn body_json(body: &Body) -> Value {
    let types = |call: &Call| call.type_arguments().iter().map(|it| it.as_str()).collect::<Value>();
    let arguments = |call: &Call| call.arguments().iter().map(hex::encode).collect::<Value>();
    json!({
        "sender": body.sender().map(|sender| sender.to_string()),
        "function": body.call().map(Call::function),
        "type_arguments": body.call().map(types),
        "arguments": body.call().map(arguments),
    })
}

fn body_text(body: &Body) -> String {
    let mut text = body.sender().map(|sender| field("sender", sender)).unwrap_or_default();
    let Some(call) = body.call() else {
        return text + &field("function", paint(WARN, "not read: it is no plain call"));
    };
    text += &field("function", call.function());
    text.extend(call.type_arguments().iter().map(|it| field("  type", it)));
    text.extend(call.arguments().iter().map(|it| field("  argument", long_hex(it))));
    text
}

fn event_json(event: &Event) -> Value {
    let mut json = json!({ "type": event.type_tag().as_str(), "data": hex::encode(event.data()) });
    if let Some(((account, creation), sequence)) = event.key().zip(event.sequence_number()) {
        json["account"] = account.to_string().into();
        json["creation_number"] = creation.to_string().into();
        json["sequence_number"] = sequence.to_string().into();
    }
    json
}

fn event_text(event: &Event) -> String {
    let account = event.key().map(|(account, _)| field("  account", account));
    field("event", event.type_tag())
        + &account.unwrap_or_default()
        + &field("  data", long_hex(event.data()))
}
