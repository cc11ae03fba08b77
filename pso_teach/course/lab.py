"""JupyterLab with the course's defaults, which last for this launch and yield to the user's own settings.

Widgets talk to a kernel subshell, so that sliders answer while a long cell runs. No news is fetched.
Every cell is drawn when a lesson opens. JupyterLab's own way is to draw them in idle time, and on a slow laptop
a playing swarm leaves none: the later cells stay blank, and when the last comes it takes the focus from a slider.
The compile cache fills meanwhile, at the lowest priority and out of reach of Ctrl-C.
"""

import os
import subprocess
import sys
from pathlib import Path

from jupyterlab.labapp import main

if __name__ == "__main__":
    folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    if sys.platform == "win32":
        in_background: dict = {"creationflags": subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW}
    else:  # not a new session: Linux shares the processor equally between sessions, however nice they are
        in_background: dict = {"preexec_fn": lambda: os.nice(19), "process_group": 0}
    silent: dict = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    subprocess.Popen([sys.executable, "-P", "-m", "pso_teach.course.precompile"], **silent, **in_background)
    main()
