package smt

import "crypto/sha256"

// packed is a run of leaves, each as the lengths of its key and its value in one
// byte each, its key, and its value. A length of 0 stands for the hash in its
// place. Paths and other hashes are left out: computing them again is cheaper
// than keeping 64 more bytes for every record. It never leaves memory.
type packed string

const keyStart = 2

func pack(leaves []Leaf) packed {
	buffer := make([]byte, 0, bucketSize*(keyStart+MaxKeptBytes))
	for i := range leaves {
		buffer = leaves[i].appendPacked(buffer)
	}
	return packed(buffer)
}

func (l *Leaf) appendPacked(buffer []byte) []byte {
	buffer = append(append(buffer, byte(len(l.key)), byte(len(l.value))), l.key...)
	if l.value == "" {
		return append(buffer, l.hash[:]...)
	}
	return append(buffer, l.value...)
}

// ends returns where the first leaf's key ends, and where the leaf does.
func (p packed) ends() (key, leaf int) {
	key = keyStart + int(p[0])
	if p[1] == 0 {
		return key, key + sha256.Size
	}
	return key, key + int(p[1])
}

// next returns the first leaf, without its path, and the remainder.
func (p packed) next() (leaf Leaf, rest packed) {
	keyEnd, end := p.ends()
	leaf.key = string(p[keyStart:keyEnd])
	if p[1] == 0 {
		copy(leaf.hash[:], p[keyEnd:])
	} else {
		leaf.value = string(p[keyEnd:end])
	}
	return leaf, p[end:]
}

// find returns the leaf of key, without its path.
func (p packed) find(key []byte) (Leaf, bool) {
	for p != "" {
		keyEnd, end := p.ends()
		if string(p[keyStart:keyEnd]) == string(key) {
			leaf, _ := p.next()
			return leaf, true
		}
		p = p[end:]
	}
	return Leaf{}, false
}

func (p packed) count() (n int) {
	for ; p != ""; n++ {
		_, end := p.ends()
		p = p[end:]
	}
	return n
}

// unpack appends every leaf to leaves.
func (p packed) unpack(leaves []Leaf) []Leaf {
	for p != "" {
		var leaf Leaf
		leaf, p = p.next()
		leaf.path = sha256.Sum256([]byte(leaf.key))
		leaves = append(leaves, leaf)
	}
	return leaves
}
