//! Panels, and their layout on a page.

use super::Series;
use super::canvas::{Anchor, FONT_SIZE, INK, Pixel, text, text_width};
use super::chart::Chart;
use super::map::Map;
use crate::Result;
use crate::io::write_atomically;
use crate::pde::GridFunction;
use std::path::Path;
use svg::node::element::{Group, Rectangle};
use svg::{Document, Node};

#[derive(Clone, Debug)]
enum Content {
    Chart(Chart),
    Map(Box<Map>),
}

/// One picture of a [`Figure`].
#[derive(Clone, Debug)]
pub struct Panel {
    title: String,
    content: Content,
}

impl Panel {
    /// An empty pair of labelled axes, for [`Series`] to be added to.
    pub fn chart(x_label: &str, y_label: &str) -> Self {
        let labels = [x_label, y_label].map(str::to_owned);
        Self { title: String::new(), content: Content::Chart(Chart { labels, ..Chart::default() }) }
    }

    /// Shaded contours of a function, blue below 0 and red above, or in one dimension its profile.
    /// Between the points of a coarse grid they follow a cubic spline.
    pub fn contours(function: &GridFunction) -> Self {
        Self::map(function, false)
    }

    /// The contours of a stream function ψ, with arrows along the velocity (∂ψ/∂y, −∂ψ/∂x). Fainter
    /// lines, down to a ten-thousandth of the strongest, show weak eddies.
    pub fn streamlines(psi: &GridFunction) -> Self {
        Self::map(psi, true)
    }

    fn map(function: &GridFunction, streamlines: bool) -> Self {
        if function.grid().dimension() == 1 {
            return Self::chart("x", function.name()).with(Series::profile(function, 0.0));
        }
        Self {
            title: String::new(),
            content: Content::Map(Box::new(Map::new(function, streamlines))),
        }
    }

    /// Writes a title above the panel.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a series to a chart. Contours and streamlines ignore it.
    #[must_use]
    pub fn with(self, series: Series) -> Self {
        self.change_chart(|chart| chart.series.push(series))
    }

    /// Makes a chart's x-axis logarithmic. Points at or below 0 are left out.
    #[must_use]
    pub fn log_x(self) -> Self {
        self.change_chart(|chart| chart.logarithmic[0] = true)
    }

    /// Makes a chart's y-axis logarithmic. Points at or below 0 are left out.
    #[must_use]
    pub fn log_y(self) -> Self {
        self.change_chart(|chart| chart.logarithmic[1] = true)
    }

    fn change_chart(mut self, change: impl FnOnce(&mut Chart)) -> Self {
        if let Content::Chart(chart) = &mut self.content {
            change(chart);
        }
        self
    }

    /// The drawing and its size.
    fn draw(&self) -> (Group, Pixel) {
        let mut group = Group::new();
        let (frame, size) = match &self.content {
            Content::Chart(chart) => chart.draw(&mut group),
            Content::Map(map) => map.draw(&mut group),
        };
        group.append(frame.outline().set("fill", "none").set("stroke", INK));
        let [middle, top] = frame.at(0.5, 1.0);
        group.append(heading(&self.title, [middle, top - 10.0], 13.0, 2.0 * (size[0] - middle)));
        (group, size)
    }
}

/// Panels side by side, in one row or several.
#[derive(Clone, Debug)]
pub struct Figure {
    title: Option<String>,
    panels: Vec<Panel>,
    columns: usize,
}

impl Figure {
    /// The panels from left to right, in rows of up to five.
    pub fn row(panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { title: None, panels: panels.into_iter().collect(), columns: 5 }
    }

    /// Starts a new row after this many panels, at least one.
    #[must_use]
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: columns.max(1), ..self }
    }

    /// Writes a title above all panels.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// The text of an SVG file.
    pub fn to_svg(&self) -> String {
        let paper =
            Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white");
        let mut document = Document::new().add(paper);
        let [mut width, mut height] = [200.0_f64, if self.title.is_some() { 30.0 } else { 4.0 }];
        for row in self.panels.chunks(self.columns) {
            let (mut left, top) = (0.0, height);
            for (group, [wide, high]) in row.iter().map(Panel::draw) {
                document.append(group.set("transform", format!("translate({left:.0},{top:.0})")));
                left += wide;
                (width, height) = (width.max(left), height.max(top + high));
            }
        }
        if let Some(title) = &self.title {
            document.append(heading(title, [width / 2.0, 22.0], 15.0, width));
        }
        let [width, height] = [width, height].map(|size| size.ceil() as u64);
        let document = document
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("height", height);
        let document = document.set("font-family", "sans-serif").set("font-size", FONT_SIZE);
        format!("{}\n", document.set("fill", INK).set("stroke-linejoin", "round"))
    }

    /// Writes an SVG file.
    ///
    /// # Errors
    /// If the file cannot be written. An earlier file of that name is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.to_svg())
    }
}

/// A centred title, in a smaller size if it would be wider than `room`.
fn heading(title: &str, at: Pixel, size: f64, room: f64) -> impl Node {
    let size = size.min(FONT_SIZE * room / text_width(title));
    text(title, at, Anchor::Middle).set("font-size", format!("{size:.1}"))
}
