//! Units of length and of angle, by name and by EPSG's code.

pub const FOOT: f64 = 0.3048;
pub const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The metres in a unit such as `cm`, `feet` or `US survey foot`, in any case and spelling.
pub fn metres_of_name(name: &str) -> Option<f64> {
    let name = name.to_ascii_lowercase().replace(|letter: char| !letter.is_ascii_alphabetic(), "");
    let name = name.replace("meter", "metre").replace("feet", "ft").replace("foot", "ft");
    Some(match name.strip_suffix('s').filter(|single| single.len() > 3).unwrap_or(&name) {
        "m" | "metre" | "masl" | "mamsl" => 1.0,
        "dm" | "decimetre" => 0.1,
        "cm" | "centimetre" => 0.01,
        "mm" | "millimetre" => 0.001,
        "km" | "kilometre" => 1000.0,
        "ft" | "intft" | "intlft" | "ftintl" | "internationalft" | "ftinternational" => FOOT,
        "ftus" | "usft" | "sft" | "surveyft" | "ussurveyft" => SURVEY_FOOT,
        "in" | "inch" | "inche" => 0.0254,
        "yd" | "yard" => 0.9144,
        "fath" | "fathom" => 1.8288,
        "link" => 0.201_168,
        _ => return None,
    })
}

pub fn metres_of_code(code: u16) -> Option<f64> {
    Some(match code {
        1025 => 0.001,
        1033 => 0.01,
        9001 => 1.0,
        9002 => FOOT,
        9003 => SURVEY_FOOT,
        9005 => 0.304_797_265_4,
        9014 => 1.8288,
        9030 => 1852.0,
        9031 => 1.000_013_596_5,
        9036 => 1000.0,
        9037 => 0.914_391_796_2,
        9039 => 0.201_166_195_164,
        9040 => 0.914_398_414_6,
        9041 => 0.304_799_471_5,
        9042 => 20.116_765_121_6,
        9084 => 0.914_398_530_7,
        9093 => 1609.344,
        9094 => 0.304_799_710_2,
        9095 => 0.304_800_749_1,
        9096 => 0.9144,
        9097 => 20.1168,
        9098 => 0.201_168,
        _ => return None,
    })
}

pub fn degrees_of_code(code: u16) -> Option<f64> {
    Some(match code {
        9101 => 1f64.to_degrees(),
        // The others tell how degrees are to be written.
        9102 | 9107 | 9108 | 9110 | 9122 => 1.0,
        9103 => 1.0 / 60.0,
        9104 => 1.0 / 3600.0,
        9105 | 9106 => 0.9,
        _ => return None,
    })
}
