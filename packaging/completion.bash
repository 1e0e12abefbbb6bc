# Completion of imslab for bash. Commands, options, cases and rules are asked of the program itself.

_imslab_cases() {
	"$1" list 2>/dev/null | awk 'NR > 1 { print $1; print $2 }' | sort -u
}

_imslab() {
	local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words=
	if ((COMP_CWORD == 1)); then
		words=$("$program" --help | awk '/^  [a-z]/ { print $1 }')
	elif [[ $word == -* ]]; then
		local path=("$command")
		[[ $command != user ]] || ((COMP_CWORD == 2)) || path+=("${COMP_WORDS[2]}")
		words=$("$program" "${path[@]}" --help 2>/dev/null | grep -oE '^ +(-., )?--[a-z-]+' | grep -oE -e '--[a-z-]+')
	else
		case $previous in
		--border) words="none ibcf hiding" ;;
		--only) words="a b" ;;
		--node) words="pcscf icscf scscf ibcf hss as" ;;
		--break | --rule) words=$("$program" rules 2>/dev/null | awk '/^[a-z]+\./ { print $1 }') ;;
		--case) words=$(_imslab_cases "$program") ;;
		user) words=$("$program" user --help | awk '/^  [a-z]/ { print $1 }') ;;
		--out | --conf | --log | --pcap) ;;
		*) [[ $command != @(run|list|matrix) ]] || words=$(_imslab_cases "$program") ;;
		esac
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _imslab imslab
