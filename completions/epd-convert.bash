# SPDX-License-Identifier: MIT
# Completion for epd-convert and epd-push.

_epd_tools_options() {
    echo --panel --output --fit --rotate --flip --crop --align --margin --invert --layer --dither \
        --background --preview --gamma --brightness --contrast --saturation --map --inks \
        --dot-gain --mode --full-every --border --entry-mode --lut \
        --list-panels --panel-info --print-panel --help --version
    case ${1##*/} in
    epd-convert)
        echo --format --target --name --size --player --compress --address --rows --codes --from \
            --depfile --keep-unchanged --jobs
        ;;
    epd-push)
        echo --backend --board --state --watch --interval --test-pattern --clear --script --raw \
            --probe --list-devices --device --pins --speed --three-wire --busy-timeout --allow-otp
        ;;
    esac
}

# Prints the values of option $2 of program $1; fails if it takes none from a list.
_epd_tools_values() {
    case $2 in
    -p | --panel) "$1" --list-panels=names 2>/dev/null ;;
    -d | --device) "$1" --list-devices 2>/dev/null | awk '{print $3 ~ /^\(/ ? $1 : $3}' ;;
    -b | --backend) echo ft232h spi hex sim vcd ;;
    --board) echo waveshare inky adafruit ;;
    -f | --format) echo bin c ihex png bmp bmp24 script python xbm ;;
    --target) echo ram gxepd2 waveshare gfx xbm lvgl micropython ;;
    --rows) echo down up ;;
    --from) echo image bin source ;;
    --fit) echo contain cover stretch none ;;
    --align) echo centre top bottom left right top-left top-right bottom-left bottom-right ;;
    --rotate) echo auto 0 90 180 270 ;;
    --flip) echo h v horizontal vertical none ;;
    --dither) echo auto none floyd-steinberg atkinson stucki jarvis sierra burkes bayer blue-noise best ;;
    --mode) echo full fast partial gray4 ;;
    --entry-mode) echo 0 1 2 3 4 5 6 7 ;;
    --background | --border) echo white black red yellow ;;
    --size) echo source ;;
    --lut) "$1" --list-panels=waveforms 2>/dev/null ;;
    *) return 1 ;;
    esac
}

# With nothing offered, bash goes on to file names.
_epd_tools() {
    local program=${1/#\~\//$HOME/} word=$2 option=$3 offers offer
    # Bash splits --fit=co into three words.
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=

    COMPREPLY=()
    if ! offers=$(_epd_tools_values "$program" "$option") && [[ $word == -* ]]; then
        offers=$(_epd_tools_options "$program")
    fi
    # In any case, and without ${word,,}, which the bash of macOS lacks.
    # shellcheck disable=SC2086
    for offer in $(printf '%s\n' $offers | awk -v word="$word" \
        'word == "" || index(tolower($0), tolower(word)) == 1'); do
        COMPREPLY+=("$offer")
    done
    return 0
}

complete -o default -F _epd_tools epd-convert epd-push
