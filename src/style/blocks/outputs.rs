//! Ends a graph in what a styled tile needs, with the defaults where an expression gives nothing.

use super::graph::{FALSE, Graph, Id, Node, TRUE};
use super::lanes::Lanes;
use super::lower::Lowering;
use crate::base::{Budget, Result};
use crate::style::StyleOptions;
use crate::style::general::Evaluator;
use crate::style::language::{Algebra, Op, Type};
use crate::style::limits::Meter;

pub(in crate::style) struct Plan<'t> {
    pub graph: Graph<'t>,
    /// A boolean.
    pub show: Output,
    /// The RGBA bytes as one little-endian integer.
    pub color: Option<Output>,
    pub point_size: Option<Output>,
}

#[derive(Clone, Copy)]
pub(in crate::style) struct Output {
    pub value: Id,
    /// A hidden point's colour and size do not count as failures, since `show` is how people guard them.
    pub has_failed: Id,
}

impl Output {
    /// `value` is for the points where `lanes` have one.
    fn new(graph: &Graph<'_>, lanes: Lanes, value: Option<Id>, default: Id, counts: Id) -> Self {
        let takes_default = graph.or(lanes.is_undefined, lanes.has_failed);
        Self {
            value: graph.select(takes_default, default, value.unwrap_or(default)),
            has_failed: graph.and(counts, lanes.has_failed),
        }
    }
}

impl<'t> Plan<'t> {
    pub fn new(
        evaluator: &mut Evaluator<'t>,
        options: &StyleOptions,
        budget: &Budget,
    ) -> Result<Self> {
        let code = evaluator.scope.code;
        let mut lowering = Lowering::new(evaluator, budget)?;
        let mut lower =
            |span: &Option<_>, of| span.as_ref().map(|span| lowering.output(span, of)).transpose();
        let show = lower(&code.show, Type::Boolean)?.unwrap_or(Lanes::UNDEFINED);
        let color =
            lower(&code.color, Type::COLOR)?.or(options.keep_hidden.then_some(Lanes::UNDEFINED));
        let point_size = lower(&code.point_size, Type::NUMBER)?;
        let (own, graph) = (lowering.color_feed()?, lowering.graph);
        // Tables may have left any number of steps, or none.
        *evaluator.meter() = Meter::new();

        let mut show = Output::new(&graph, show, show.value.map(|it| it.parts[0]), TRUE, TRUE);
        let point_size = point_size.map(|lanes| {
            let positive = |size| graph.select(graph.apply(Op::Less, &[FALSE, size]), size, FALSE);
            Output::new(
                &graph,
                lanes,
                lanes.value.map(|it| positive(it.parts[0])),
                TRUE,
                show.value,
            )
        });
        let own = Own {
            channels: [0, 1, 2, 3].map(|at| graph.input(own, at)),
            bytes: graph.input(own, 4),
        };
        let mut color = color
            .map(|lanes| {
                let tinted = |channels: [Id; 4]| match options.multiply {
                    true => [0, 1, 2, 3]
                        .map(|at| graph.apply(Op::Multiply, &[channels[at], own.channels[at]])),
                    false => channels,
                };
                let bytes =
                    lanes.value.map(|it| own.pack_choices(&graph, tinted(it.parts))).transpose()?;
                Ok(Output::new(&graph, lanes, bytes, own.bytes, show.value))
            })
            .transpose()?;
        if let Some(Output { value, .. }) = color.as_mut().filter(|_| options.keep_hidden) {
            *value = graph.select(show.value, *value, graph.apply(Op::SetAlpha, &[*value, FALSE]));
            show.value = TRUE;
        }
        Ok(Self { graph, show, color, point_size })
    }
}

/// The points' own colours.
struct Own {
    channels: [Id; 4],
    bytes: Id,
}

impl Own {
    fn pack(&self, graph: &Graph<'_>, channels: [Id; 4]) -> Id {
        let push = |bytes, channel| graph.apply(Op::PushByte, &[bytes, channel]);
        match channels {
            _ if channels == self.channels => self.bytes,
            [.., alpha] if channels[..3] == self.channels[..3] => {
                graph.apply(Op::SetAlpha, &[self.bytes, push(FALSE, alpha)])
            }
            _ => channels.into_iter().rfold(FALSE, push),
        }
    }

    /// Packs the colours that are chosen from, which are mostly constants, so that each choice is made
    /// once and not for each channel.
    fn pack_choices(&self, graph: &Graph<'_>, mut channels: [Id; 4]) -> Result<Id> {
        let mut choices = Vec::new();
        while let Some((condition, then, otherwise)) = split(graph, channels) {
            graph.make_room()?;
            choices.push((condition, self.pack(graph, then)));
            channels = otherwise;
        }
        choices.into_iter().try_rfold(self.pack(graph, channels), |otherwise, (condition, then)| {
            graph.make_room().map(|()| graph.select(condition, then, otherwise))
        })
    }
}

/// A condition and two colours, if every channel that varies is chosen by it.
fn split(graph: &Graph<'_>, channels: [Id; 4]) -> Option<(Id, [Id; 4], [Id; 4])> {
    let (mut shared, mut then, mut otherwise) = (None, channels, channels);
    for (at, channel) in channels.into_iter().enumerate() {
        match graph.entry(channel).node {
            Node::Constant(_) => {}
            Node::Apply(Op::Select, [condition, a, b])
                if *shared.get_or_insert(condition) == condition =>
            {
                (then[at], otherwise[at]) = (a, b)
            }
            _ => return None,
        }
    }
    Some((shared?, then, otherwise))
}
