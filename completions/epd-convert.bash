# SPDX-License-Identifier: MIT
# Completion for epd-convert and epd-push.

_epd_tools_options() {
    echo --panel --output --fit --rotate --flip --dither --background --preview --gamma \
        --brightness --contrast --saturation --map --inks --mode --full-every --entry-mode --lut \
        --list-panels --panel-info --print-panel --help --version
    case ${1##*/} in
    epd-convert)
        echo --format --target --name --size --player --compress --address --from --depfile \
            --keep-unchanged --jobs
        ;;
    epd-push)
        echo --backend --watch --interval --test-pattern --clear --script --raw --probe \
            --list-devices --device --pins --speed --three-wire --busy-timeout --allow-otp
        ;;
    esac
}

# Prints the values of option $2 of program $1; fails if it takes none from a list.
_epd_tools_values() {
    case $2 in
    -p | --panel) "$1" --list-panels=tsv 2>/dev/null | cut -f1,7 | tr '\t,' '  ' ;;
    -d | --device) "$1" --list-devices 2>/dev/null | awk '{print $3 ~ /^\(/ ? $1 : $3}' ;;
    -b | --backend) echo ft232h hex sim vcd ;;
    -f | --format) echo bin c ihex png script python xbm ;;
    --target) echo ram gxepd2 waveshare gfx xbm lvgl micropython ;;
    --from) echo image bin source ;;
    --fit) echo contain cover stretch none ;;
    --rotate) echo auto 0 90 180 270 ;;
    --flip) echo h v none ;;
    --dither) echo auto none floyd-steinberg atkinson stucki jarvis sierra burkes bayer blue-noise best ;;
    --mode) echo full fast partial gray4 ;;
    --entry-mode) echo 0 1 2 3 4 5 6 7 ;;
    --background) echo white black red yellow ;;
    --size) echo source ;;
    --lut) echo gdem0213u23-bw gdem0213u23-red gdem029e97-a gdem029e97-a-partial gdem029e97-b1 gdem133t91-gray4 ;;
    *) return 1 ;;
    esac
}

# With nothing offered, bash goes on to file names.
_epd_tools() {
    local word=$2 option=$3 offers offer
    # Bash splits --fit=co into three words.
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=

    COMPREPLY=()
    if ! offers=$(_epd_tools_values "$1" "$option") && [[ $word == -* ]]; then
        offers=$(_epd_tools_options "$1")
    fi
    for offer in $offers; do
        [[ ${offer,,} == "${word,,}"* ]] && COMPREPLY+=("$offer")
    done
    return 0
}

complete -o default -F _epd_tools epd-convert epd-push
