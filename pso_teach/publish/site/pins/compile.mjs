// Adds bytecode to the runtime's two archives. Without it, a page spends most of its start compiling these modules.
// Only the pinned Python can make that bytecode, so it runs here, under Node.js.
import { loadPyodide } from "pyodide";

const python = await loadPyodide({ env: { PYTHONHASHSEED: "0" } }); // so that every build gives the same bytes
python.mountNodeFS("/runtime", process.argv[2]);
python.runPython(`
import importlib.util, marshal, shutil, site, sys, zipfile

(libraries,) = site.getsitepackages()
shutil.unpack_archive("/runtime/libraries.zip", libraries)
import decimal, difflib, gzip, html, pkgutil, statistics, timeit, numpy.ma, numpy.random  # as a page will

files = sorted({getattr(module, "__file__", None) or "" for module in list(sys.modules.values())})
for name, home in ("python_stdlib.zip", next(p for p in sys.path if p.endswith(".zip"))), ("libraries.zip", libraries):
    with zipfile.ZipFile(f"/runtime/{name}", "a") as archive:
        for file in files:
            if (inside := file.removeprefix(f"{home}/")).endswith(".py") and inside in archive.namelist():
                source = archive.read(inside)
                head = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + importlib.util.source_hash(source)  # PEP 552
                place = importlib.util.cache_from_source(inside) if home == libraries else f"{inside}c"
                code = marshal.dumps(compile(source, file, "exec", dont_inherit=True))
                archive.writestr(zipfile.ZipInfo(place), head + code, zipfile.ZIP_DEFLATED)
`);
