from soundbrowser.cli.main import main

main()
