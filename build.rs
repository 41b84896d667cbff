//! Gives the Windows program its icon, its version and its manifest.

fn main() {
    println!("cargo::rerun-if-changed=assets/icon.ico");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return;
    }
    let mut resource = winresource::WindowsResource::new();
    resource.set_icon("assets/icon.ico").set_manifest(MANIFEST);
    resource.set("OriginalFilename", "indexlab.exe").set("Comments", env!("CARGO_PKG_DESCRIPTION"));
    // The program works without them, so a missing resource compiler need not stop a build.
    if let Err(error) = resource.compile_for("indexlab") {
        println!("cargo::warning=The program will have no icon or version: {error}");
    }
}

/// Never asks for an administrator, and takes paths of more than 260 characters where the system allows them.
const MANIFEST: &str = r#"<assembly xmlns="urn:schemas-microsoft-com:asm.v1" manifestVersion="1.0">
<trustInfo xmlns="urn:schemas-microsoft-com:asm.v3"><security><requestedPrivileges>
<requestedExecutionLevel level="asInvoker" uiAccess="false"/>
</requestedPrivileges></security></trustInfo>
<application xmlns="urn:schemas-microsoft-com:asm.v3"><windowsSettings>
<longPathAware xmlns="http://schemas.microsoft.com/SMI/2016/WindowsSettings">true</longPathAware>
</windowsSettings></application>
</assembly>"#;
