//! OpenEXR: the largest level of the first part.

use crate::header::Format;
use crate::samples::Samples;
use crate::{Header, Input, damaged, unreadable};
use exr::compression::Compression;
use exr::meta::MetaData;
use exr::meta::attribute::SampleType;
use exr::prelude::{ReadChannels, ReadLayers, read};

pub fn header(file: &mut dyn Input) -> Result<Header, String> {
    let meta = MetaData::read_from_buffered(file, false).map_err(refusal)?;
    let part = meta.headers.iter().find(|part| !part.deep).ok_or("it has only deep data; save it as a flat image")?;
    let channels = &part.channels.list;
    let wanted = wanted_channels(&channels.iter().map(|channel| channel.name.to_string()).collect::<Vec<_>>())?;
    let numbers = match channels[wanted[0]].sample_type {
        SampleType::F16 => "16-bit floats",
        SampleType::F32 => "32-bit floats",
        SampleType::U32 => "32-bit whole numbers",
    };
    let header = Header::new(Format::Exr, [part.layer_size.0, part.layer_size.1], numbers)?;
    if matches!(part.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
        return Err(
            "its DWA compression is lossy, and may decode differently on another machine; save it with ZIP".into()
        );
    }
    Ok(Header {
        channel_count: wanted.len(),
        bytes_per_cell: part.channels.bytes_per_pixel + 4 * wanted.len(),
        ..header
    })
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let reader = read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer().all_attributes();
    let image = reader.non_parallel().from_buffered(file).map_err(refusal)?;
    let channels = &image.layer_data.channel_data.list;
    let wanted = wanted_channels(&channels.iter().map(|channel| channel.name.to_string()).collect::<Vec<_>>())?;
    let mut samples = Samples::floats(header.cell_count(), header.channel_count);
    for (channel, &index) in wanted.iter().enumerate().take(header.channel_count) {
        let values = channels[index].sample_data.values_as_f32().take(header.cell_count());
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

/// The indices of R, G and B, or else of one that can stand for grey; then that of any A.
fn wanted_channels(names: &[String]) -> Result<Vec<usize>, String> {
    // A layer's name may come first.
    let find = |wanted: &str| names.iter().position(|name| name.rsplit('.').next() == Some(wanted));
    let colours = ["R", "G", "B"].into_iter().map(find).collect::<Option<Vec<_>>>();
    let grey = find("Y").or(find("R")).or((0..names.len()).find(|&index| Some(index) != find("A")));
    let wanted: Vec<usize> = colours.unwrap_or(Vec::from_iter(grey)).into_iter().chain(find("A")).collect();
    if wanted.is_empty() { Err(damaged("it has no channel")) } else { Ok(wanted) }
}
