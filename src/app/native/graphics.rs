//! The ways to draw the window, and the memory of which one works here.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui_wgpu::WgpuSetupCreateNew;
use eframe::wgpu::{Adapter, Backends, DeviceType, Surface};

/// Set by the user to one way's name, it is the only way tried.
pub const VARIABLE: &str = "INDEXLAB_GRAPHICS";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Graphics {
    /// The best adapter of any back end.
    Automatic,
    Direct3D,
    Vulkan,
    OpenGl,
    Software,
}

impl Graphics {
    /// Best first.
    const ALL: &[Self] = if cfg!(windows) {
        &[Self::Automatic, Self::Direct3D, Self::Vulkan, Self::OpenGl, Self::Software]
    } else if cfg!(target_os = "macos") {
        &[Self::Automatic]
    } else {
        &[Self::Automatic, Self::Vulkan, Self::OpenGl, Self::Software]
    };

    pub fn name(self) -> &'static str {
        match self {
            Self::Automatic => "automatic",
            Self::Direct3D => "direct3d",
            Self::Vulkan => "vulkan",
            Self::OpenGl => "opengl",
            Self::Software => "software",
        }
    }

    pub fn named(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|way| way.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|way| way.name()).collect();
            format!("{VARIABLE} is `{name}`. Unset it, or use one of: {}.", names.join(", "))
        })
    }

    /// The ways to try after this one: those below it, then those above, which may have been mended since.
    pub fn others(self) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().cycle().skip_while(move |way| *way != self).skip(1).take(Self::ALL.len() - 1)
    }

    /// A named way loads no other back end's drivers, as merely loading a faulty one can crash.
    pub fn setup(self) -> WgpuSetupCreateNew {
        let mut setup = WgpuSetupCreateNew::without_display_handle();
        let backends = &mut setup.instance_descriptor.backends;
        match self {
            Self::Automatic => {}
            Self::Direct3D => *backends = Backends::DX12,
            Self::Vulkan => *backends = Backends::VULKAN,
            Self::OpenGl => *backends = Backends::GL,
            Self::Software => {
                // Every Windows has WARP, a software adapter for Direct3D. Elsewhere Mesa has one for each back end.
                *backends = if cfg!(windows) { Backends::DX12 } else { Backends::all() };
                setup.native_adapter_selector = Some(Arc::new(software_adapter));
            }
        }
        setup
    }
}

fn software_adapter(adapters: &[Adapter], surface: Option<&Surface>) -> Result<Adapter, String> {
    let mut software = adapters.iter().filter(|adapter| adapter.get_info().device_type == DeviceType::Cpu);
    let usable = software.find(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)));
    usable.cloned().ok_or_else(|| "there is no software adapter".into())
}

/// A file that names the way to try first. Without it the search merely starts afresh, so its faults are ignored.
#[derive(Clone)]
pub struct Memory(pub Option<PathBuf>);

impl Memory {
    pub fn first(&self) -> Option<Graphics> {
        let name = self.0.as_ref().and_then(|path| std::fs::read_to_string(path).ok());
        name.and_then(|name| Graphics::named(&name).ok())
    }

    /// A driver that crashes or hangs leaves no chance to note it afterwards, so a way is doubted until it has drawn.
    pub fn doubt(&self, way: Graphics) {
        self.trust(way.others().next().unwrap_or(way));
    }

    pub fn trust(&self, way: Graphics) {
        if let Some(path) = &self.0 {
            _ = path.parent().map(std::fs::create_dir_all);
            _ = std::fs::write(path, way.name());
        }
    }

    pub fn forget(&self) {
        _ = self.0.as_ref().map(std::fs::remove_file);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_is_tried_once_wherever_the_search_starts() {
        for &first in Graphics::ALL {
            let tried: Vec<_> = std::iter::once(first).chain(first.others()).collect();
            assert_eq!(tried.len(), Graphics::ALL.len());
            assert!(Graphics::ALL.iter().all(|way| tried.contains(way)), "{tried:?}");
        }
    }

    #[test]
    fn a_wrong_name_is_answered_with_the_right_ones() {
        assert_eq!(Graphics::named(" Automatic\r\n"), Ok(Graphics::Automatic));
        assert!(Graphics::named("glide").is_err_and(|why| why.contains("`glide`") && why.contains("automatic")));
    }

    #[test]
    #[cfg(not(target_os = "macos"))]
    fn a_way_that_never_drew_is_passed_over_at_the_next_start() -> std::io::Result<()> {
        let folder = tempfile::tempdir()?;
        let memory = Memory(Some(folder.path().join("new/graphics")));
        assert_eq!(memory.first(), None);
        memory.doubt(Graphics::Vulkan);
        assert_eq!(memory.first(), Some(Graphics::OpenGl));
        memory.trust(Graphics::Vulkan);
        assert_eq!(memory.first(), Some(Graphics::Vulkan));
        memory.forget();
        assert_eq!(memory.first(), None);
        Ok(())
    }
}
