from dispatchfallback.cli import main

main()
