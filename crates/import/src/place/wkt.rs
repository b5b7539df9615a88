//! Systems in well-known text, as OGC's two versions and ESRI write it.

use super::{Body, Projection, System};

/// A keyword, and what stands in its brackets.
#[derive(Default)]
struct Node {
    keyword: String,
    /// Texts, numbers and bare words.
    values: Vec<String>,
    children: Vec<Node>,
}

const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// `None` if the text is no system.
pub fn system(text: &str) -> Option<System> {
    let root = parse(text)?;
    let mut system = if let Some(projected) = root.find(&["PROJCS", "PROJCRS", "PROJECTEDCRS"]) {
        projected.projected()
    } else if let Some(angles) = root.find(&["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS"]) {
        // A degree is written in radians, and rounded.
        let degrees = angles.unit().map(f64::to_degrees).filter(|degrees| (degrees - 1.0).abs() > 1e-5);
        System { unit: degrees, body: angles.body(), ..System::of(Projection::Angles) }
    } else {
        System { unit: root.find(&["LOCAL_CS", "ENGCRS"])?.unit(), ..System::default() }
    };
    if let Some(vertical) = root.find(&["VERT_CS", "VERTCS", "VERTCRS"]) {
        let is_down = |axis: &Node| axis.values.get(1).is_some_and(|way| way.eq_ignore_ascii_case("down"));
        system.height_unit = vertical.unit();
        system.has_depths =
            vertical.find(&["AXIS"]).is_some_and(is_down) || vertical.parameter(&["direction"]) == Some(-1.0);
    }
    Some(system)
}

/// Its children are the text's outermost nodes.
fn parse(text: &str) -> Option<Node> {
    const MOST_DEPTH: usize = 16;
    let (mut open, mut word, mut is_quoted) = (vec![Node::default()], String::new(), false);
    for letter in text.chars() {
        match letter {
            '"' => is_quoted = !is_quoted,
            '[' | '(' if !is_quoted && open.len() < MOST_DEPTH => {
                open.push(Node { keyword: std::mem::take(&mut word).trim().to_ascii_uppercase(), ..Node::default() });
            }
            ',' | ']' | ')' if !is_quoted => {
                open.last_mut()?.values.push(std::mem::take(&mut word).trim().into());
                if letter != ',' {
                    let closed = open.pop()?;
                    open.last_mut()?.children.push(closed);
                }
            }
            _ => word.push(letter),
        }
    }
    open.pop().filter(|_| open.is_empty())
}

/// The dialects differ in case and in what joins the words.
fn folded(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

fn projection(method: &str) -> Projection {
    const FAITHFUL: [&str; 14] = [
        "transverse",
        "gauss",
        "oblique",
        "conic",
        "albers",
        "azimuthal",
        "stereographic",
        "cassini",
        "krovak",
        "newzealand",
        "laborde",
        "skew",
        "local",
        "utm",
    ];
    let has = |words: &[&str]| words.iter().any(|word| method.contains(word));
    if has(&FAITHFUL) {
        Projection::Faithful
    } else if has(&["mercator"]) {
        Projection::Mercator
    } else if has(&["equirectangular", "equidistantcylindrical", "platecarree", "simplecylindrical"]) {
        Projection::Equirectangular
    } else {
        Projection::Other
    }
}

impl Node {
    fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    /// At any depth.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find_map(|child| if child.is(keywords) { Some(child) } else { child.find(keywords) })
    }

    fn name(&self) -> String {
        self.values.first().map(|name| folded(name)).unwrap_or_default()
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// Its own, or that of its first axis.
    fn unit(&self) -> Option<f64> {
        let own = |node: &Self| node.children.iter().find(|child| child.is(&UNITS))?.number(1);
        own(self).or_else(|| own(self.children.iter().find(|child| child.is(&["AXIS"]))?))
    }

    /// The first whose name has one of `words`.
    fn parameter(&self, words: &[&str]) -> Option<f64> {
        let owner = self.find(&["CONVERSION"]).unwrap_or(self);
        let is_wanted = |own: &&Self| own.is(&["PARAMETER"]) && words.iter().any(|word| own.name().contains(word));
        owner.children.iter().find(is_wanted)?.number(1)
    }

    fn body(&self) -> Body {
        let of =
            |own: &Self| Some(Body::of_inverse_flattening(own.number(1)? * own.unit().unwrap_or(1.0), own.number(2)?));
        self.find(&["SPHEROID", "ELLIPSOID"]).and_then(of).unwrap_or_default()
    }

    fn projected(&self) -> System {
        let method = self.find(&["PROJECTION", "METHOD"]).map(Self::name).unwrap_or_default();
        let is_spherical = ["pseudo", "sphere"].iter().any(|word| method.contains(word) || self.name().contains(word));
        let parameter = |words: &[&str]| self.parameter(words).unwrap_or_default();
        System {
            unit: self.unit(),
            body: if is_spherical { self.body().as_sphere() } else { self.body() },
            meridian: parameter(&["meridian", "longitudeof"]),
            true_latitude: parameter(&["standardparallel"]),
            origin_latitude: parameter(&["latitudeoforigin", "latitudeofnaturalorigin"]),
            scale: self.parameter(&["scalefactor"]),
            false_northing: parameter(&["northing"]) * self.unit().unwrap_or(1.0),
            ..System::of(projection(&method))
        }
    }
}
