//! OpenEXR: the largest level of the first part.

use crate::header::Format;
use crate::samples::Samples;
use crate::{Channel, Header, Input, Options, damaged, unreadable};
use exr::compression::Compression;
use exr::meta::MetaData;
use exr::meta::attribute::SampleType;
use exr::prelude::{ReadChannels, ReadLayers, read};

pub fn header(file: &mut dyn Input, options: &Options) -> Result<Header, String> {
    let meta = MetaData::read_from_buffered(file, false).map_err(refusal)?;
    let part = meta.headers.iter().find(|part| !part.deep).ok_or("it has only deep data; save it as a flat image")?;
    let mut header = Header::new(Format::Exr, [part.layer_size.0, part.layer_size.1], "")?;
    header.band_names = part.channels.list.iter().map(|channel| channel.name.to_string()).collect();
    choose_channels(&mut header, options.channel.as_deref())?;
    if meta.headers.len() > 1 {
        header.oddities.push(format!("only the first of its {} parts is read", meta.headers.len()));
    }
    let numbers = match part.channels.list[header.bands[0]].sample_type {
        SampleType::F16 => "16-bit floats",
        SampleType::F32 => "32-bit floats",
        SampleType::U32 => "32-bit whole numbers",
    };
    if matches!(part.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
        return Err(
            "its DWA compression is lossy, and may decode differently on another machine; save it with ZIP".into()
        );
    }
    let bytes_per_cell = part.channels.bytes_per_pixel + 4 * header.channel_count;
    Ok(Header { numbers: numbers.into(), bytes_per_cell, ..header })
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let reader = read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer().all_attributes();
    let image = reader.non_parallel().from_buffered(file).map_err(refusal)?;
    let channels = &image.layer_data.channel_data.list;
    let mut samples = Samples::floats(header.cell_count(), header.channel_count);
    for (channel, &index) in header.bands.iter().enumerate() {
        let values = channels
            .get(index)
            .ok_or_else(|| damaged("it lacks a channel"))?
            .sample_data
            .values_as_f32()
            .take(header.cell_count());
        values.enumerate().for_each(|(cell, value)| samples.set(cell, channel, value));
    }
    Ok(samples)
}

fn refusal(error: exr::error::Error) -> String {
    match error {
        exr::error::Error::NotSupported(cause) => unreadable("OpenEXR", cause, "save it with ZIP and whole channels"),
        other => damaged(other),
    }
}

/// The channel that is asked for, or that is called like heights; or else the colours, and any A.
fn choose_channels(header: &mut Header, wanted: Option<&str>) -> Result<(), String> {
    const HEIGHTS: [&str; 5] = ["height", "heights", "heightmap", "elevation", "altitude"];
    let names = header.band_names.clone();
    let is_height = |name: &str| HEIGHTS.iter().any(|word| name.eq_ignore_ascii_case(word));
    // A layer's name may come first.
    let plain = |wanted: &str| names.iter().position(|name| name == wanted);
    let layered = |wanted: &str| names.iter().position(|name| name.rsplit('.').next() == Some(wanted));
    let shades = |find: &dyn Fn(&str) -> Option<usize>| {
        let colours = ["R", "G", "B"].into_iter().map(find).collect::<Option<Vec<_>>>();
        colours.or(find("Y").or(find("R")).map(|grey| vec![grey]))
    };
    let of_layer = |layer: &str| shades(&|colour| plain(&format!("{layer}.{colour}")));
    let heights = names.iter().position(|name| name.rsplit('.').next().is_some_and(is_height)).map(|only| vec![only]);
    let heights = heights.or_else(|| {
        names.iter().filter_map(|name| name.split('.').next()).filter(|layer| is_height(layer)).find_map(of_layer)
    });
    let sure = match wanted.and_then(Channel::called) {
        Some(_) => shades(&plain).or(heights),
        None => heights.or(shades(&plain)),
    };
    let alpha = plain("A").or(layered("A"));
    let guessed = || shades(&layered).or((0..names.len()).find(|&index| Some(index) != alpha).map(|first| vec![first]));
    let usual: Vec<usize> = sure.clone().or_else(guessed).into_iter().flatten().chain(alpha).collect();
    let first = names.get(*usual.first().ok_or_else(|| damaged("it has no channel"))?);
    if let Some(first) = first.filter(|_| wanted.is_none() && sure.is_none() && usual.len() < names.len()) {
        let all = header.list_of_bands();
        header.oddities.push(format!("its channel {first:?} is read; \"channel\" chooses another of {all}"));
    }
    header.choose_bands(wanted.and_then(|wanted| header.band_called(wanted)), usual);
    Ok(())
}
