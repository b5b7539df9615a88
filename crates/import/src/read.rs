//! Chooses a file's reader.

use crate::archive::{self, Content};
use crate::folder::Empty;
use crate::formats::{asc, bmp, exr, jpeg, png, raw, signature, tiff};
use crate::header::Format;
use crate::samples::Samples;
use crate::{Channel, Folder, Header, Heights, Input, Options, Request, damaged, doubts, extension, heights, locate};
use heightmap_field::HeightRange;
use std::io::{Read, SeekFrom};

type HeaderReader = fn(&mut dyn Input, &Options) -> Result<Header, String>;
type SampleReader = fn(&mut dyn Input, &Header) -> Result<Samples, String>;

impl Header {
    /// Tells the format by the file's content or, if it has no signature, by the end of `name`.
    ///
    /// # Errors
    /// If the file is of no known format, is damaged, is past the limits or does not fit `request`.
    pub fn read(file: &mut dyn Input, name: &str, request: &Request) -> Result<Self, String> {
        Self::read_among(&Empty, file, name, request, &Options::default())
    }

    /// Real heights are clamped to `range`; black and white are its ends.
    ///
    /// # Errors
    /// If the file is damaged, has changed, or holds nothing but holes.
    pub fn heights(&self, file: &mut dyn Input, range: HeightRange) -> Result<Heights, String> {
        let (heights, doubt) = self.heights_among(&Empty, file, range)?;
        Ok(Heights { doubts: doubt.into_iter().collect(), ..Heights::new(heights)? })
    }

    /// From 0 to 1. Holes, and what is transparent, count as black.
    ///
    /// # Errors
    /// If the file is damaged or has changed.
    pub fn weights(&self, file: &mut dyn Input) -> Result<Vec<f32>, String> {
        Ok(heights::weights(self, &self.samples(&Empty, file)?))
    }

    /// The files beside it in `folder` count too.
    pub(crate) fn read_among(
        folder: &dyn Folder,
        file: &mut dyn Input,
        name: &str,
        request: &Request,
        options: &Options,
    ) -> Result<Self, String> {
        let plain = |Content { folder, file, name }: Content| Self::read_plain(folder, file, name, request, options);
        // A raw file may start like an archive by chance.
        match (archive::kind(&start(file)?), plain(Content { folder, file, name })) {
            (Some(kind), Err(_)) => {
                let (header, packing) = archive::peek(kind, Content { folder, file, name }, plain)?;
                Ok(Self { packing: Some(packing), ..header })
            }
            (_, header) => header,
        }
    }

    fn read_plain(
        folder: &dyn Folder,
        file: &mut dyn Input,
        name: &str,
        request: &Request,
        options: &Options,
    ) -> Result<Self, String> {
        let colour = Channel::ALL.into_iter().find(|(channel, _)| request.channel == Some(*channel));
        let options = Options { channel: options.channel.clone().or(colour.map(|(_, name)| name.into())), ..*options };
        let mut header = Self { request: *request, ..Self::of_format(file, name, request, &options)? };
        header.options = options;
        header.mask_file = Some(format!("{name}.msk")).filter(|name| folder.has(name));
        locate::settle(&mut header, name, folder);
        header.fit_channel()?;
        header.fit_unit();
        header.check_request()?;
        Ok(header)
    }

    /// With any sign that it is misread.
    pub(crate) fn heights_among(
        &self,
        folder: &dyn Folder,
        file: &mut dyn Input,
        range: HeightRange,
    ) -> Result<(Vec<f32>, Option<String>), String> {
        let samples = self.samples(folder, file)?;
        Ok((heights::of(self, &samples, range), doubts::about(self, &samples)))
    }

    fn of_format(file: &mut dyn Input, name: &str, request: &Request, options: &Options) -> Result<Self, String> {
        let length = file.seek(SeekFrom::End(0)).map_err(damaged)?;
        let start = start(file)?;
        let reader = signature::format(&start).and_then(|format| readers(format).0);
        let signed = reader.map(|reader| reader(rewound(file)?, options));
        if let Some(Ok(header)) = signed {
            return Ok(header);
        }
        match (signed, raw::header(file, name, &start, usize::try_from(length).unwrap_or(usize::MAX), request)) {
            // A raw file may start like another by chance.
            (_, Some(Ok(header))) => Ok(header),
            (Some(refusal), _) | (None, Some(refusal)) => refusal,
            (None, None) => Err(signature::refusal(&extension(name), &start)),
        }
    }

    fn samples(&self, folder: &dyn Folder, file: &mut dyn Input) -> Result<Samples, String> {
        let plain = |Content { folder, file, .. }: Content| self.plain_samples(folder, file);
        match self.packing {
            Some(packing) => archive::unpack(packing, Content { folder, file, name: "" }, plain),
            None => self.plain_samples(folder, file),
        }
    }

    fn plain_samples(&self, folder: &dyn Folder, file: &mut dyn Input) -> Result<Samples, String> {
        let (header, samples) = readers(self.format);
        let layout = |own: &Self| (own.size, own.channel_count, own.white, own.bytes_per_cell, own.bands.clone());
        if let Some(header) = header
            && layout(&header(rewound(file)?, &self.options)?) != layout(self)
        {
            return Err(crate::CHANGED.into());
        }
        let mut samples = samples(rewound(file)?, self)?;
        if let Some(name) = &self.mask_file {
            let applied = folder.open(name).and_then(|mut mask| tiff::apply_mask_file(&mut mask, self, &mut samples));
            applied.map_err(|cause| format!("its mask {name:?} cannot be used: {cause}"))?;
        }
        Ok(samples)
    }
}

fn start(file: &mut dyn Input) -> Result<Vec<u8>, String> {
    let mut start = Vec::new();
    rewound(file)?.take(256).read_to_end(&mut start).map_err(damaged)?;
    Ok(start)
}

fn rewound(file: &mut dyn Input) -> Result<&mut dyn Input, String> {
    file.rewind().map_err(damaged)?;
    Ok(file)
}

/// A format without a signature has no header to read.
fn readers(format: Format) -> (Option<HeaderReader>, SampleReader) {
    match format {
        Format::Png => (Some(|file, _| png::header(file)), png::samples),
        Format::Jpeg => (Some(|file, _| jpeg::header(file)), jpeg::samples),
        Format::Bmp => (Some(|file, _| bmp::header(file)), bmp::samples),
        Format::Tiff => (Some(tiff::header), tiff::samples),
        Format::Exr => (Some(exr::header), exr::samples),
        Format::Asc => (Some(|file, _| asc::header(file)), asc::samples),
        Format::Hgt | Format::Tiler | Format::Raw(_) => (None, raw::samples),
    }
}
