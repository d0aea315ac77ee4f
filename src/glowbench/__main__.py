from glowbench.cli.main import main

main()
