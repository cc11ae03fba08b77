from pso_teach.cli import main

raise SystemExit(main())
