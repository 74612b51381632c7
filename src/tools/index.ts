/** Tools for whole dirfiles, built on `Dirfile`. */
export {};
