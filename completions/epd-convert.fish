# SPDX-License-Identifier: MIT
# Completion for epd-convert and epd-push.

# Runs the program as it was typed, which need not be on the PATH.
function __epd_tools_ask
    set -l program (string replace -r '^~/' $HOME/ -- (commandline -opc)[1])
    type -q $program; and $program $argv 2>/dev/null
end

function __epd_tools_devices
    __epd_tools_ask --list-devices | awk '{print $3 ~ /^\(/ ? $1 : $3}'
end

for program in epd-convert epd-push
    complete -c $program -s p -l panel -d 'built-in panel or panel file' -r -a '(__epd_tools_ask --list-panels=names)'
    complete -c $program -s o -l output -d 'output file' -r
    complete -c $program -l fit -d 'how the picture fills the screen' -x -a 'contain cover stretch none'
    complete -c $program -l rotate -d 'turn clockwise' -x -a 'auto 0 90 180 270'
    complete -c $program -l flip -d 'mirror the picture' -x -a 'h v horizontal vertical none'
    complete -c $program -l crop -d 'use only WxH+X+Y of the source' -x
    complete -c $program -l align -d 'where the picture sits' -x -a 'centre top bottom left right top-left top-right bottom-left bottom-right'
    complete -c $program -l margin -d 'panel pixels kept clear' -x
    complete -c $program -l invert -d 'swap light and dark'
    complete -c $program -l layer -d 'dark pixels of INK=FILE take that ink' -r
    complete -c $program -l dither -d 'dithering method' -x -a 'auto none floyd-steinberg atkinson stucki jarvis sierra burkes bayer blue-noise best'
    complete -c $program -l background -d 'colour of margins and under transparency' -x -a 'white black red yellow'
    complete -c $program -l preview -d 'also write how it will look' -r
    complete -c $program -l gamma -d 'above 1 lightens mid-tones' -x
    complete -c $program -l brightness -d 'brightness factor' -x
    complete -c $program -l contrast -d 'contrast factor' -x
    complete -c $program -l saturation -d 'saturation factor' -x
    complete -c $program -l map -d 'force COLOUR=INK' -x
    complete -c $program -l inks -d 'real ink colours' -x
    complete -c $program -l dot-gain -d 'how much dots darken each other' -x
    complete -c $program -l mode -d 'refresh mode' -x -a 'full fast partial gray4'
    complete -c $program -l full-every -d 'full refresh after N partial ones' -x
    complete -c $program -l border -d 'the ink round the glass' -x -a 'white black red yellow'
    complete -c $program -l entry-mode -d 'SSD16xx byte order' -x -a '0 1 2 3 4 5 6 7'
    complete -c $program -l lut -d 'another waveform' -r -a '(__epd_tools_ask --list-panels=waveforms)'
    complete -c $program -l list-panels -d 'list the built-in panels'
    complete -c $program -l panel-info -d 'describe the panel'
    complete -c $program -l print-panel -d 'print the panel file'
    complete -c $program -s h -l help -d 'show help'
    complete -c $program -s V -l version -d 'show the version'
end

complete -c epd-convert -s f -l format -d 'output format' -x -a 'bin c ihex png bmp bmp24 script python xbm'
complete -c epd-convert -l target -d 'who reads the bytes' -x -a 'ram gxepd2 waveshare gfx xbm lvgl micropython'
complete -c epd-convert -l name -d 'name of the array' -x
complete -c epd-convert -l size -d 'WxH of an icon' -x -a 'source'
complete -c epd-convert -l player -d 'add the commands for the firmware player'
complete -c epd-convert -l compress -d 'run-length code the planes'
complete -c epd-convert -l address -d 'start of the Intel HEX' -x
complete -c epd-convert -l rows -d 'order of the rows' -x -a 'down up'
complete -c epd-convert -l codes -d 'other values for the inks' -x
complete -c epd-convert -l from -d 'kind of input' -x -a 'image bin source'
complete -c epd-convert -l depfile -d 'write a make rule' -r
complete -c epd-convert -l keep-unchanged -d 'leave an unchanged output alone'
complete -c epd-convert -s j -l jobs -d 'threads' -x

complete -c epd-push -s b -l backend -d 'where the script is played' -x -a 'ft232h spi hex sim vcd'
complete -c epd-push -l board -d 'a Raspberry Pi HAT' -x -a 'waveshare inky adafruit'
complete -c epd-push -l state -d 'remember the glass across runs' -r
complete -c epd-push -l watch -d 'push again on every save'
complete -c epd-push -l interval -d 'seconds between images' -x
complete -c epd-push -l test-pattern -d 'show the test pattern'
complete -c epd-push -l clear -d 'show white'
complete -c epd-push -l script -d 'play a command script' -r
complete -c epd-push -l raw -d 'show RAM bytes' -r
complete -c epd-push -l probe -d 'test the wiring and the booster'
complete -c epd-push -l list-devices -d 'list the adapters'
complete -c epd-push -s d -l device -d 'adapter by serial or index' -x -a '(__epd_tools_devices)'
complete -c epd-push -l pins -d 'wiring, such as busy=C2' -x
complete -c epd-push -l speed -d 'SPI clock' -x
complete -c epd-push -l three-wire -d '9-bit SPI'
complete -c epd-push -l busy-timeout -d 'seconds to wait on BUSY' -x
complete -c epd-push -l allow-otp -d 'let a script program OTP'
