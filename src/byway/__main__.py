from byway.cli import main

main()
